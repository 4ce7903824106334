package main

import (
	"math"
	"testing"

	"cobrah/plugins/internal/policytest"
	"cobrah/sdk"
)

// With two states, f(p) = u / (1 − v + u), where u and v are the probabilities of the good state after the bad
// and after the good one.
func TestLongRunRewardIsThePapersFormula(t *testing.T) {
	run := policytest.Markov(1, 10, policytest.TwoState([2]float64{0.1, 0.7}, [2]float64{0.5, 0.9}))
	const u, v = 0.2, 0.75 // at p = ¼
	if got := longRunReward(run.Chains[0], 0, 0.25); math.Abs(got-u/(1-v+u)) > 1e-6 {
		t.Errorf("got %g", got)
	}
}

// These arms forget their state, so f is a line, with the slopes 0.1, 0.5 and −0.1. After the floors, arm 1
// is raised to the ceiling, and arm 0 gets what is left.
func TestWorkedExample(t *testing.T) {
	example := policytest.Example{Run: policytest.Markov(1, 10,
		policytest.TwoState([2]float64{0.2, 0.2}, [2]float64{0.3, 0.3}),
		policytest.TwoState([2]float64{0.2, 0.2}, [2]float64{0.7, 0.7}),
		policytest.TwoState([2]float64{0.2, 0.2}, [2]float64{0.1, 0.1}),
	)}
	example.Options = sdk.Options{"floor": 0.1, "ceiling": 0.6}
	example.CheckRandom(t, plugin, map[string]float64{"[1 0 0]": 0.3, "[0 1 0]": 0.6, "[0 0 1]": 0.1})

	// The arm that a play harms stays at the floor, though the budget has room.
	example.Options = sdk.Options{"floor": 0.1, "ceiling": 0.3}
	example.CheckRandom(t, plugin, map[string]float64{"[1 0 0]": 0.3, "[0 1 0]": 0.3, "[0 0 1]": 0.1, "[0 0 0]": 0.3})
}

// Here f(p) = 0.1/(1 − 0.9·p) is convex, and rises from 0.1 to 1. Its first slope of 0.09 is below the line's 0.5,
// but its hull's slope of 0.9 is above.
func TestAConvexArmIsJudgedByItsHull(t *testing.T) {
	example := policytest.Example{Run: policytest.Markov(1, 10,
		policytest.TwoState([2]float64{0.2, 0.2}, [2]float64{0.7, 0.7}),
		policytest.TwoState([2]float64{0.1, 0.1}, [2]float64{0.1, 1}),
	)}
	example.Options = sdk.Options{"floor": 0.0}
	example.Check(t, plugin, []int{0, 1})
}
