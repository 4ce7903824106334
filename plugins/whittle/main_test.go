package main

import (
	"testing"

	"cobrah/plugins/internal/policytest"
	"cobrah/sdk"
)

// Let a play add Δ to the probability of the good state, and being in the good state add d. With the discount β, the
// good state is then worth 1/(1 − β·d) more than the bad one, and both have the index β·Δ/(1 − β·d).
//
//	         Δ      d     index at β = 1   at β = ½
//	arm 0    0.3    0      0.3              0.15
//	arm 1    0.2    0.6    0.5              0.1429
//	arm 2   −0.1    0.5   −0.2             −0.0667
func TestWorkedExample(t *testing.T) {
	example := policytest.Example{Run: policytest.Markov(1, 10,
		policytest.TwoState([2]float64{0.2, 0.2}, [2]float64{0.5, 0.5}),
		policytest.TwoState([2]float64{0.1, 0.7}, [2]float64{0.3, 0.9}),
		policytest.TwoState([2]float64{0.3, 0.8}, [2]float64{0.2, 0.7}),
	)}
	example.Check(t, plugin, []int{0, 1, 0}, []float64{0.3, 0.5, -0.2})

	example.Options = sdk.Options{"discount": 0.5}
	example.Check(t, plugin, []int{1, 0, 0}, []float64{0.15, 0.1429, -0.0667})

	// An arm with a negative index is played only if the whole budget must be spent.
	example.Budget = 3
	example.Check(t, plugin, []int{1, 1, 0})
	example.Options = sdk.Options{"spend_all": true}
	example.Check(t, plugin, []int{1, 1, 1})
}
