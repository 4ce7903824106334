//go:build linux

package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
)

func againstNumPy() {
	for _, c := range []struct {
		baseline, policy string
		replications     int
	}{{loop, "cucb", 20}, {loop, "cucb", 200}, {loop, "cobrah-sb", 20}, {batched, "cucb", 20}, {batched, "cucb", 200}, {batched, "cobrah-sb", 20}} {
		var theirs float64
		times := median(func() float64 {
			theirs = baseline(c.baseline, c.replications)
			return synthetic(c.policy, c.replications).speed() / theirs
		})
		show(fmt.Sprintf("%s, %d replications, against %s", c.policy, c.replications, c.baseline), "%.2f× its %.0f rounds a CPU second", times, theirs)
	}
	one := workload{"random", "{use: bernoulli, with: {arms: 1}}", "1", 50_000, 1, nil}
	trip := median(func() float64 { return 1e6 / one.speed() })
	show("the transport's floor: one arm, one replication", "%.0f µs a round trip", trip)
	show("cucb, 20 replications, against that floor", "%.1f×", median(func() float64 { return one.speed() / (synthetic("cucb", 20).speed() / 20) }))
}

func scaling() {
	for _, policy := range []string{"cucb", "cobrah-sb"} {
		base := synthetic(policy, 20).with(func(w *workload) { w.environment = "rogue" })
		long, wide := base.with(func(w *workload) { w.horizon *= 10 }), base.with(func(w *workload) { w.environment = "{use: rogue, with: {arms: 1000}}" })
		ratio(policy+", ten times the horizon", long.run().cpu/base.run().cpu)
		ratio(policy+", ten times the arms and budget", wide.run().cpu/base.run().cpu)
		for _, replications := range []int{20, 200} {
			wall := func(workers string) float64 {
				return synthetic(policy, replications).with(func(w *workload) { w.flags = []string{"--workers", workers} }).run().wall
			}
			ratio(fmt.Sprintf("%s, %d replications, two workers against one", policy, replications), median(func() float64 { return wall("1") / wall("2") }))
		}
	}
}

func planners() {
	people := workload{"cobrah-ff", fmt.Sprintf("{use: enrollment, with: {file: %q}}", absolute("testdata/cases/cohort-378.csv")), "18", 312, 20, nil}
	for name, w := range map[string]workload{"synthetic-100": synthetic("cobrah-sb", 20), "cohort-378": people} {
		for _, policy := range []string{"lookahead", "adaptive"} {
			planner := w.with(func(w *workload) { w.policy = policy })
			ratio(policy+"'s time against COBRAH's, on "+name, median(func() float64 { return w.speed() / planner.speed() }))
		}
	}
}

func models() {
	paper := synthetic("cobrah-sb", 20)
	for _, c := range [][3]string{{"Gaussian outcomes", "{file", "{outcome: gaussian, file"}, {"slow-100", "synthetic-100", "slow-100"}} {
		other := paper.with(func(w *workload) { w.environment = strings.Replace(w.environment, c[1], c[2], 1) })
		ratio("cobrah-sb on "+c[0]+", against synthetic-100", median(func() float64 { return other.speed() / paper.speed() }))
	}
}

func markovArms() {
	whittle := workload{"whittle", fmt.Sprintf("{use: markov, with: {file: %q}}", absolute("testdata/cases/markov/two-state-100.csv")), "20%", horizon, 20, nil}
	cucb := whittle.with(func(w *workload) { w.policy = "cucb" })
	ratio("whittle's rounds a second against cucb's, on two-state-100", median(func() float64 { return whittle.speed() / cucb.speed() }))
	cost := func(arms int) usage {
		return workload{"whittle", fmt.Sprintf("{use: markov, with: {problem: two-state, arms: %d}}", arms), "20%", 50, 1, nil}.run()
	}
	tenth, million := cost(100_000), cost(1_000_000)
	ratio(fmt.Sprintf("whittle, a million arms against a tenth (%.0f s, %.0f MB)", million.wall, million.megabytes), million.cpu/tenth.cpu)
}

func memory() {
	large := workload{"cobrah-ff", "{use: enrollment, with: {arms: 100000}}", "5%", 312, 1, nil}.run()
	show("100,000 arms, cobrah-ff, host and plugin", "%.0f s, %.0f MB", large.wall, large.megabytes)
	peak := func(replications int) float64 {
		return synthetic("random", replications).with(func(w *workload) { w.horizon = 1000 }).run().megabytes
	}
	show("memory with 2,000 runs against 400", "%.2f×", peak(2000)/peak(400))
}

func presets() {
	for _, name := range []string{"paper-synthetic", "paper-case-study"} {
		inScratch(func(dir string) {
			whole, report := measure(host, "run", name, "--out", dir), measure(host, "report", dir)
			page, err := os.Stat(filepath.Join(dir, "report.html"))
			if err != nil {
				log.Fatal(err)
			}
			show(name, "%.1f s, %.0f MB; of that the report %.1f s, %.1f MB", whole.wall, whole.megabytes, report.wall, float64(page.Size())/1e6)
		})
	}
}

func otherLanguages() {
	_ = os.Setenv("PYTHONPATH", absolute("sdk/python"))
	for _, c := range [][3]string{{"Python", python("grpc"), "sdk/python/examples/cucb.py"}, {"Node", working([]string{"node"}, "sdk/node/lib/index.js"), "sdk/node/examples/cucb.js"}} {
		if c[1] == "" {
			show("cucb in "+c[0], "not measured: it needs %s with gRPC", c[0])
			continue
		}
		show("cucb in "+c[0]+", 20 replications, against "+loop, "%.2f×", synthetic(fmt.Sprintf("{command: [%s, %q]}", c[1], absolute(c[2])), 20).speed()/baseline(loop, 20))
	}
	interpreter := python("grpc, numpy")
	for _, replications := range []int{20, 100} {
		speed := func(example string) float64 {
			return synthetic(fmt.Sprintf("{command: [%s, %q]}", interpreter, absolute("sdk/python/examples/"+example)), replications).speed()
		}
		if interpreter != "" {
			batch := speed("cucb_batch.py")
			ratio(fmt.Sprintf("cucb as a batch policy, %d replications, against plain Python", replications), batch/speed("cucb.py"))
			show("the same against Go", "%.2f×", batch/synthetic("cucb", replications).speed())
		}
	}
}
