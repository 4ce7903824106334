package main

import (
	"testing"

	"cobrah/plugins/internal/policytest"
)

// These arms pay by their state alone, so a play gains what it adds to the probability of the good state.
// The budget of 2 buys action 2 once, or action 1 twice.
func TestWorkedExample(t *testing.T) {
	example := policytest.Example{Run: policytest.Markov(2, 10,
		policytest.TwoState([2]float64{0.1, 0.7}, [2]float64{0.4, 0.9}, [2]float64{0.9, 0.9}),
		policytest.TwoState([2]float64{0.5, 0.5}, [2]float64{0.9, 0.9}, [2]float64{1, 1}),
	)}
	// From state 0, action 2 for arm 0 gains 0.8, which beats 0.3 + 0.4.
	example.Check(t, plugin, []int{2, 0}, []float64{0.3, 0.4}, []float64{0.8, 0.5})

	// Once arm 0 is in state 1, 0.2 + 0.4 beats 0.5.
	example.Past = []policytest.Round{{States: []int{1, 0}}}
	example.Check(t, plugin, []int{1, 1}, []float64{0.2, 0.4}, []float64{0.2, 0.5})
}
