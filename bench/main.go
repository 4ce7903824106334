//go:build linux

// Bench measures cobrah beside two NumPy baselines, and prints ratios. A main ratio
// is the median of several pairs of runs taken back to back, because a shared
// machine's speed drifts. Run it from the repository's root, with `make bench`.
package main

import (
	"fmt"
	"log"
	"os"
	"slices"
)

// host is the program under test.
var host string

var sections = []struct {
	name string
	run  func()
}{
	{"numpy", againstNumPy},
	{"models", models},
	{"long-memory", longMemory},
	{"scaling", scaling},
	{"planners", planners},
	{"markov", markovArms},
	{"actions", severalActions},
	{"memory", memory},
	{"logs", largeLogs},
	{"wide", wideLogs},
	{"presets", presets},
	{"leaderboard", leaderboard},
	{"languages", otherLanguages},
	{"gym", gymSteps},
}

func main() {
	log.SetFlags(0)
	if len(os.Args) < 2 {
		log.Fatal("usage: bench PATH-OF-COBRAH [SECTION...]")
	}
	host = os.Args[1]
	wanted := os.Args[2:]
	for _, section := range sections {
		if len(wanted) == 0 || slices.Contains(wanted, section.name) {
			section.run()
			fmt.Println()
		}
	}
}

// show prints a line: what was measured, and then the formatted values.
func show(what, format string, values ...any) {
	fmt.Printf("%-62s %s\n", what, fmt.Sprintf(format, values...))
}

func showRatio(what string, ratio float64) { show(what, "%.3g×", ratio) }

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
