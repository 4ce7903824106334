//go:build linux

// Bench measures cobrah beside a NumPy baseline, and prints ratios. Each ratio
// is the median of several pairs of runs taken back to back, because a shared
// machine's speed drifts. Run it from the repository's root, with `make bench`.
package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const (
	cohort  = "testdata/cases/synthetic-100.csv"
	horizon = 4000
	repeats = 5
)

func absolute(path string) string {
	path, err := filepath.Abs(path)
	if err != nil {
		log.Fatal(err)
	}
	return path
}

// workload is an experiment with one policy and the bound switched off.
type workload struct {
	policy, environment, budget string
	horizon, replications       int
	flags                       []string
}

func synthetic(policy string, replications int) workload {
	return workload{policy, fmt.Sprintf("{use: rogue, with: {file: %q}}", absolute(cohort)), "20%", horizon, replications, nil}
}

func (w workload) with(change func(*workload)) workload {
	change(&w)
	return w
}

func (w workload) run() usage {
	return runExperiment(fmt.Sprintf("bound: false\nhorizon: %d\nreplications: %d\nbudget: %s\nenvironments: [%s]\npolicies: [%s]\n",
		w.horizon, w.replications, w.budget, w.environment, w.policy), w.flags...)
}

// speed is rounds a CPU second.
func (w workload) speed() float64 { return float64(w.horizon*w.replications) / w.run().cpu }

func show(measure, format string, values ...any) {
	fmt.Printf("%-62s "+format+"\n", append([]any{measure}, values...)...)
}

// target prints a figure beside its limit, and says if it is missed.
func target(measure string, value float64, unit, relation string, limit float64) {
	verdict := ""
	if relation == "at least" && value < limit || relation == "at most" && value > limit {
		verdict = "  MISSED"
	}
	show(measure, "%.3g%s (%s %g%s)%s", value, unit, relation, limit, unit, verdict)
}

func main() {
	log.SetFlags(0)
	if len(os.Args) < 2 {
		log.Fatal("usage: bench PATH-OF-COBRAH [SECTION...]")
	}
	host = os.Args[1]
	for _, section := range []struct {
		name string
		run  func()
	}{{"numpy", againstNumPy}, {"scaling", scaling}, {"markov", markovArms}, {"memory", memory}, {"logs", largeLogs}, {"presets", presets}, {"languages", otherLanguages}} {
		if len(os.Args) == 2 || slices.Contains(os.Args[2:], section.name) {
			section.run()
			fmt.Println()
		}
	}
}

func againstNumPy() {
	show("NumPy CUCB in one process", "%.0f rounds a CPU second", baseline())
	for _, c := range []struct {
		policy       string
		replications int
		least        float64
	}{{"cucb", 20, 3}, {"cucb", 200, 5}, {"cobrah-sb", 20, 1}} {
		ratio := median(func() float64 { return synthetic(c.policy, c.replications).speed() / baseline() })
		target(fmt.Sprintf("%s, %d replications, against NumPy", c.policy, c.replications), ratio, "×", "at least", c.least)
	}
	one := workload{"random", "{use: bernoulli, with: {arms: 1}}", "1", 50_000, 1, nil}
	trip := median(func() float64 { return 1e6 / one.speed() })
	show("the transport's floor: one arm, one replication", "%.0f µs a round trip", trip)
	show("cucb, 20 replications, against that floor", "%.1f×", median(func() float64 { return one.speed() / (synthetic("cucb", 20).speed() / 20) }))
}

func scaling() {
	for _, policy := range []string{"cucb", "cobrah-sb", "adaptive"} {
		base := synthetic(policy, 20).with(func(w *workload) { w.environment = "rogue" })
		long, wide := base.with(func(w *workload) { w.horizon *= 10 }), base.with(func(w *workload) { w.environment = "{use: rogue, with: {arms: 1000}}" })
		target(policy+", ten times the horizon", long.run().cpu/base.run().cpu, "×", "at most", 12)
		target(policy+", ten times the arms and budget", wide.run().cpu/base.run().cpu, "×", "at most", 12)
		for _, replications := range []int{20, 200} {
			wall := func(workers string) float64 {
				return synthetic(policy, replications).with(func(w *workload) { w.flags = []string{"--workers", workers} }).run().wall
			}
			target(fmt.Sprintf("%s, %d replications, two workers against one", policy, replications), median(func() float64 { return wall("1") / wall("2") }), "×", "at least", 1.5)
		}
	}
	people := workload{"cobrah-ff", fmt.Sprintf("{use: enrollment, with: {file: %q}}", absolute("testdata/cases/cohort-378.csv")), "18", 312, 20, nil}
	for name, w := range map[string]workload{"synthetic-100": synthetic("cobrah-sb", 20), "cohort-378": people} {
		for _, policy := range []string{"lookahead", "adaptive"} {
			planner := w.with(func(w *workload) { w.policy = policy })
			target(policy+"'s time against COBRAH's, on "+name, median(func() float64 { return w.speed() / planner.speed() }), "×", "at most", 5)
		}
	}
	slow := synthetic("cobrah-sb", 2).with(func(w *workload) { w.environment = strings.Replace(w.environment, "synthetic-100", "slow-100", 1) })
	show("cobrah-sb on slow-100, 2 replications", "%.0f rounds a CPU second", slow.speed())
}

func markovArms() {
	whittle := workload{"whittle", fmt.Sprintf("{use: markov, with: {file: %q}}", absolute("testdata/cases/markov/two-state-100.csv")), "20%", horizon, 20, nil}
	cucb := whittle.with(func(w *workload) { w.policy = "cucb" })
	target("whittle's rounds a second against cucb's, on two-state-100", median(func() float64 { return whittle.speed() / cucb.speed() }), "×", "at least", 0.5)
	cost := func(arms int) usage {
		return workload{"whittle", fmt.Sprintf("{use: markov, with: {problem: two-state, arms: %d}}", arms), "20%", 50, 1, nil}.run()
	}
	tenth, million := cost(100_000), cost(1_000_000)
	target(fmt.Sprintf("whittle, a million arms against a tenth (%.0f s, %.0f MB)", million.wall, million.megabytes), million.cpu/tenth.cpu, "×", "at most", 12)
}

func memory() {
	large := workload{"cobrah-ff", "{use: enrollment, with: {arms: 100000}}", "5%", 312, 1, nil}.run()
	target(fmt.Sprintf("100,000 arms, cobrah-ff, host and plugin (%.0f s)", large.wall), large.megabytes, " MB", "at most", 2000)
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
		show("cucb in "+c[0]+", 20 replications, against NumPy", "%.2f×", synthetic(fmt.Sprintf("{command: [%s, %q]}", c[1], absolute(c[2])), 20).speed()/baseline())
	}
	interpreter := python("grpc, numpy")
	for _, replications := range []int{20, 100} {
		speed := func(example string) float64 {
			return synthetic(fmt.Sprintf("{command: [%s, %q]}", interpreter, absolute("sdk/python/examples/"+example)), replications).speed()
		}
		if interpreter != "" {
			batch := speed("cucb_batch.py")
			target(fmt.Sprintf("cucb as a batch policy, %d replications, against plain Python", replications), batch/speed("cucb.py"), "×", "at least", 3)
			show("the same against Go", "%.2f×", batch/synthetic("cucb", replications).speed())
		}
	}
}
