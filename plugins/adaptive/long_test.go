//go:build long

package main

import "testing"

// A floor is a share of the way from a random list to the best one.
func TestLongListsOnDrawnProgrammes(t *testing.T) {
	const logs = 10
	for _, c := range []struct {
		name string
		programme
		floor float64
	}{
		{"plain", programme{people: 300, periods: 40}, 0.55},
		{"ramp", programme{people: 300, periods: 40, period: ramp}, 0.45},
		{"season", programme{people: 300, periods: 40, period: season}, 0.42},
		{"campaign", programme{people: 300, periods: 40, period: campaign}, 0.38},
		{"features", programme{people: 1200, newcomers: 300, periods: 6, features: true, telling: true}, 0.75},
		{"useless features", programme{people: 300, periods: 40, features: true}, 0.55},
		{"amounts", programme{people: 300, periods: 40, amount: skewed}, 0.71},
	} {
		worth := 0.0
		for seed := range uint64(logs) {
			l := c.recommend(seed, 1)
			worth += l.worth() / logs
			if len(l.chosen) < l.budget {
				t.Errorf("%s, seed %d: the list has %d of %d", c.name, seed, len(l.chosen), l.budget)
			}
		}
		t.Logf("%s: %.3f", c.name, worth)
		if !(worth >= c.floor) {
			t.Errorf("%s: the lists are worth %.3f, which is below %v", c.name, worth, c.floor)
		}
	}
}
