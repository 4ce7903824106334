//go:build linux

package main

import (
	"fmt"
	"os"
	"path/filepath"
)

func againstNumPy() {
	for _, baseline := range []string{numpyLoop, numpyBatched} {
		againstBaseline(baseline, "cucb", 20)
		againstBaseline(baseline, "cucb", 200)
		againstBaseline(baseline, "cobrah-sb", 20)
	}

	// With nothing to compute, a round is one round trip to the plugin.
	floor := workload{
		policy:       "random",
		environment:  "{use: bernoulli, with: {arms: 1}}",
		budget:       "1",
		horizon:      50_000,
		replications: 1,
	}
	microseconds := median(func() float64 { return 1e6 / floor.speed() })
	show("the transport's floor: one arm, one replication", "%.0f µs a round trip", microseconds)

	// A batch of replications shares its round trips.
	cucb := synthetic("cucb", 20)
	show("cucb, 20 replications, against that floor", "%.1f×", speedRatio(floor, cucb)*float64(cucb.replications))
}

func againstBaseline(baseline, policy string, replications int) {
	var theirs float64
	ratio := median(func() float64 {
		theirs = numpySpeed(baseline, replications)
		return synthetic(policy, replications).speed() / theirs
	})
	what := fmt.Sprintf("%s, %d replications, against %s", policy, replications, baseline)
	show(what, "%.2f× its %.0f rounds a CPU second", ratio, theirs)
}

func scaling() {
	for _, policy := range []string{"cucb", "cobrah-sb"} {
		base := synthetic(policy, 20)
		base.environment = "rogue"

		long := base
		long.horizon *= 10
		showRatio(policy+", ten times the horizon", long.run().cpu/base.run().cpu)

		wide := base
		wide.environment = "{use: rogue, with: {arms: 1000}}"
		showRatio(policy+", ten times the arms and budget", wide.run().cpu/base.run().cpu)

		twoWorkers(policy, 20)
		twoWorkers(policy, 200)
	}
}

func twoWorkers(policy string, replications int) {
	wall := func(workers string) float64 {
		w := synthetic(policy, replications)
		w.flags = []string{"--workers", workers}
		return w.run().wall
	}
	speedup := median(func() float64 { return wall("1") / wall("2") })
	showRatio(fmt.Sprintf("%s, %d replications, two workers against one", policy, replications), speedup)
}

func planners() {
	againstCOBRAH("synthetic-100", synthetic("cobrah-sb", 20))
	againstCOBRAH("cohort-378", workload{
		policy:       "cobrah-ff",
		environment:  onFile("enrollment", "testdata/cases/cohort-378.csv"),
		budget:       "18",
		horizon:      312,
		replications: 20,
	})
}

func againstCOBRAH(problem string, cobrah workload) {
	for _, policy := range []string{"lookahead", "adaptive"} {
		planner := cobrah
		planner.policy = policy
		showRatio(policy+"'s time against COBRAH's, on "+problem, speedRatio(cobrah, planner))
	}
}

func markovArms() {
	whittle := synthetic("whittle", 20)
	whittle.environment = onFile("markov", "testdata/cases/markov/two-state-100.csv")
	cucb := whittle
	cucb.policy = "cucb"
	showRatio("whittle's rounds a second against cucb's, on two-state-100", speedRatio(whittle, cucb))

	withArms := func(arms int) workload {
		return workload{
			policy:       "whittle",
			environment:  fmt.Sprintf("{use: markov, with: {problem: two-state, arms: %d}}", arms),
			budget:       "20%",
			horizon:      50,
			replications: 1,
		}
	}
	tenth := withArms(100_000).run()
	million := withArms(1_000_000).run()
	what := fmt.Sprintf("whittle, a million arms against a tenth (%.0f s, %.0f MB)", million.wall, million.megabytes)
	showRatio(what, million.cpu/tenth.cpu)
}

func memory() {
	large := workload{
		policy:       "cobrah-ff",
		environment:  "{use: enrollment, with: {arms: 100000}}",
		budget:       "5%",
		horizon:      312,
		replications: 1,
	}.run()
	show("100,000 arms, cobrah-ff, host and plugin", "%.0f s, %.0f MB", large.wall, large.megabytes)

	peak := func(replications int) float64 {
		w := synthetic("random", replications)
		w.horizon = 1000
		return w.run().megabytes
	}
	show("memory with 2,000 runs against 400", "%.2f×", peak(2000)/peak(400))
}

func presets() {
	preset("paper-synthetic")
	preset("paper-case-study")
}

func leaderboard() {
	dir, remove := scratchFolder()
	defer remove()
	whole := measure(host, "run", "leaderboard", "--out", dir)
	show("leaderboard", "%.1f minutes by the clock, %.1f of CPU, %.0f MB", whole.wall/60, whole.cpu/60, whole.megabytes)
}

func preset(name string) {
	dir, remove := scratchFolder()
	defer remove()
	whole := measure(host, "run", name, "--out", dir)
	report := measure(host, "report", dir)
	page, err := os.Stat(filepath.Join(dir, "report.html"))
	must(err)
	show(name, "%.1f s, %.0f MB; of that the report %.1f s, %.1f MB",
		whole.wall, whole.megabytes, report.wall, float64(page.Size())/1e6)
}
