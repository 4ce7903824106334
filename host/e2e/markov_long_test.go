//go:build unix && long

package e2e

import (
	"maps"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"testing"
)

// The references are good to ±0.13: see testdata/cases/README.md.
func TestLongMarkovRewardsMatchTheReferences(t *testing.T) {
	s := newSpace(t)
	s.exits(0, "cobrah", "run", filepath.Join(root, "bench/markov.yaml"), "--out", "out")
	s.run(0, "none", "horizon: 500\nbudget: 40\nenvironments: [{name: not-indexable, "+markovCase("not-indexable", "")[1:]+"]\npolicies: [none, random, myopic]")
	wants := map[string][]float64{ // none, random, myopic, whittle, and that with spend_all
		"two-state-100": {28.21, 36.83, 45.03, 46.09}, "six-state-40": {19.20, 19.09, 23.81, 23.87}, "collapsing-50": {27.34, 29.63, 30.96, 31.27},
		"circulant": {-0.2, -0.2, 11.96, 19.86, 19.72}, "restart": {65.83, 59.91, 65.86, 65.97, 64.85}, "not-indexable": {0, 21.79, 27.03},
		"three-state-cycle": {0, 68.37, 114.21, 111.48, 114.16}, "conveyor": {0, 0, 0.01, 11.74, 11.64},
	}
	for _, r := range append(s.summary("out"), s.summary("none")...) {
		name := r["environment"]
		if len(wants[name]) > 0 {
			if want := wants[name][0]; math.Abs(r.number("mean_reward")-want) > 0.13+r.number("mean_reward_ci") {
				t.Errorf("%s on %s earns %s, want %v", r["policy"], name, r["mean_reward"], want)
			}
			wants[name] = wants[name][1:]
		}
		if name == "three-state-cycle" && r["policy"] == "lp-update" && r.number("mean_reward") < 121.9 {
			t.Errorf("lp-update earns %s on the cycle", r["mean_reward"])
		}
	}
	if left := slices.Concat(slices.Collect(maps.Values(wants))...); len(left) > 0 {
		t.Errorf("these were not compared: %v", wants)
	}
	if behind := regexp.MustCompile(`.*,whittle[a-z-]*,lp-update,.*,better`).FindString(s.read("out/comparisons.csv")); behind != "" {
		t.Errorf("lp-update is behind: %s", behind)
	}
}

func TestLongFourActionsMatchTheReferences(t *testing.T) {
	environment := "{name: four-action-40, budget: 20, " + markovCase("four-action-40", "")[1:]
	newSpace(t).matchActionReferences(environment, 20)
}

func TestLongPosteriorSamplingLearns(t *testing.T) {
	s := newSpace(t)
	s.run(0, "out", "horizon: 200\nreplications: 40\nbudget: 20\nenvironments: ["+markovCase("two-state-100", "dynamics: hidden")+"]\npolicies: [ps-whittle]")
	if r := s.summary("out")[0]; r.number("mean_reward") < 42.4 {
		t.Errorf("%v", r)
	}
}
