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
		{"short", programme{people: 400, periods: 20}, 0.4},
		{"aimed at need", programme{people: 400, periods: 20, aim: atNeed}, 0.4},
		{"aimed after a failure", programme{people: 400, periods: 20, aim: afterFailure}, 0.4},
	} {
		worth := 0.0
		for seed := range uint64(logs) {
			l := c.recommend(seed, 1)
			worth += l.worth() / logs
			if len(l.chosen.Arms) < l.Budget {
				t.Errorf("%s, seed %d: the list has %d of %d", c.name, seed, len(l.chosen.Arms), l.Budget)
			}
		}
		t.Logf("%s: %.3f", c.name, worth)
		if !(worth >= c.floor) {
			t.Errorf("%s: the lists are worth %.3f, which is below %v", c.name, worth, c.floor)
		}
	}
}

func TestLongListsWithSeveralKinds(t *testing.T) {
	const logs = 3
	untried := contactType{cost: 2, lift: 0.2, spread: 0.2, tires: 1}
	for _, c := range []struct {
		name string
		programme
		floor float64
	}{
		{"text and call", programme{features: true, contacts: []contactType{text, call}}, 0.65},
		{"no features", programme{contacts: []contactType{text, call}}, 0.3},
		{"season", programme{features: true, period: season, contacts: []contactType{text, call}}, 0.6},
		{"untried", programme{features: true, contacts: []contactType{text, call, untried}}, 0.55},
	} {
		c.people, c.periods = 400, 25
		worth := 0.0
		for seed := range uint64(logs) {
			worth += c.recommend(seed, 1).worth() / logs
		}
		t.Logf("%s: %.3f", c.name, worth)
		if !(worth >= c.floor) {
			t.Errorf("%s: the lists are worth %.3f, which is below %v", c.name, worth, c.floor)
		}
	}
}
