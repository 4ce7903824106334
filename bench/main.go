//go:build linux

// Bench measures cobrah beside two NumPy baselines, and prints ratios. A main ratio
// is the median of several pairs of runs taken back to back, because a shared
// machine's speed drifts. Run it from the repository's root, with `make bench`.
package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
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

func ratio(measure string, value float64) { show(measure, "%.3g×", value) }

func main() {
	log.SetFlags(0)
	if len(os.Args) < 2 {
		log.Fatal("usage: bench PATH-OF-COBRAH [SECTION...]")
	}
	host = os.Args[1]
	for _, section := range []struct {
		name string
		run  func()
	}{{"numpy", againstNumPy}, {"models", models}, {"scaling", scaling}, {"planners", planners}, {"markov", markovArms}, {"memory", memory}, {"logs", largeLogs}, {"presets", presets}, {"languages", otherLanguages}} {
		if len(os.Args) == 2 || slices.Contains(os.Args[2:], section.name) {
			section.run()
			fmt.Println()
		}
	}
}
