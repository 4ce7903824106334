//go:build linux

package main

import "fmt"

// severalActions times policies that choose among kinds of play, at two sizes. Each time includes the environment
// and its oracle. The arms of two-process are of two kinds, and those of random-actions all differ.
func severalActions() {
	for _, policy := range []string{"random", "myopic", "lp-update", "hawkins", "lpql"} {
		tenfold("two-process", policy, 20)
	}
	for _, policy := range []string{"myopic", "hawkins"} {
		tenfold("random-actions", policy, 10)
	}
}

// tenfold compares 100,000 arms with 10,000.
func tenfold(problem, policy string, horizon int) {
	withArms := func(arms int) usage {
		return workload{
			policy:       policy,
			environment:  fmt.Sprintf("{use: markov, with: {problem: %s, arms: %d}}", problem, arms),
			budget:       "50%",
			horizon:      horizon,
			replications: 1,
		}.run()
	}
	tenth := withArms(10_000)
	whole := withArms(100_000)
	what := fmt.Sprintf("%s on %s, 100,000 arms against a tenth", policy, problem)
	show(what, "%.3g× (%.1f CPU s, %.0f MB)", whole.cpu/tenth.cpu, whole.cpu, whole.megabytes)
}
