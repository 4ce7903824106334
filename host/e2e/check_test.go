//go:build unix

package e2e

import (
	"slices"
	"strings"
	"testing"
)

func TestSoundPluginsConform(t *testing.T) {
	conform(t, "cobrah-ff, cobrah serve rogue, cobrah serve enrollment, cobrah serve bernoulli")
	conform(t, "rascal, rascal env-sound")
}

func conform(t *testing.T, commands string) {
	for command := range strings.SplitSeq(commands, ", ") {
		t.Run(command, func(t *testing.T) {
			s := newSpace(t)
			out, _ := s.exits(0, strings.Fields("cobrah check -- "+command)...)
			s.contains(out, "0 failed, 0 not run")
		})
	}
}

// checkThatFails gives each of rascal's faults the start of the one check that must find it.
var checkThatFails = map[string]string{
	"dies-at-start":  "It completes the handshake",
	"banner":         "It prints nothing",
	"tcp":            "It listens where",
	"unhealthy":      "It reports that it is healthy",
	"nameless":       "It describes itself",
	"duplicate":      "It makes a valid choice",
	"one-arm":        "It works with a single arm",
	"full-budget":    "It works with a budget equal",
	"needs-select":   "It learns from rounds",
	"small-messages": "It takes large messages",
	"unseeded":       "It makes the same choices",
	"shared-state":   "Its replications in a batch",
	"stays":          "It exits cleanly",
	"clings":         "It exits when its host is gone",

	"env-empty":          "It says what problem",
	"env-leaks":          "It gives valid feedback",
	"env-full-budget":    "It works with a budget of one",
	"env-greedy-oracle":  "Its oracle, if it has one, makes",
	"env-seeded-oracle":  "Its oracle, if it has one, makes",
	"env-biased":         "Its expected rewards",
	"env-low-bound":      "Its bound",
	"env-small-messages": "It takes large messages",
	"env-unseeded":       "It gives the same results",
	"env-shared-state":   "Its replications in a batch",
}

// sample is the faults that the quick tests try, one from each list of checks.
var sample = []string{"banner", "shared-state", "env-biased", "clings"}

func TestChecksFailOnThePluginThatIsBrokenThatWay(t *testing.T) { failChecks(t, true) }

func failChecks(t *testing.T, sampled bool) {
	for fault, sentence := range checkThatFails {
		if slices.Contains(sample, fault) != sampled {
			continue
		}
		t.Run(fault, func(t *testing.T) {
			s := newSpace(t)
			s.write("e.yaml", strings.Replace(small("x"), "budget: 3", "budget: [3, 100%]", 1))
			words := []string{"cobrah", "check", "--experiment", "e.yaml", "rascal", fault}
			if fault == "one-arm" || fault == "full-budget" { // the bundled problems must have these edges
				words = []string{"cobrah", "check", "rascal", fault}
			}
			out, _ := s.exits(1, words...)
			s.contains(out, "FAIL  "+sentence, "To mend it: ", " 1 failed")
		})
	}
}
