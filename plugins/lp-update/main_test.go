package main

import (
	"testing"

	"cobrah/plugins/internal/policytest"
)

// Arm 0 pays 1 for each play, and arm 1 pays for its second play alone. With one play in each of two rounds, arm 1 is
// worth starting on if that reward is above 2. In the last round it is too late to start.
func TestWorkedExample(t *testing.T) {
	poor := policytest.Example{Run: policytest.Markov(1, 2, policytest.OneState(1), policytest.TwoStep(1.8))}
	poor.Check(t, plugin, []int{1, 0})

	rich := policytest.Example{Run: policytest.Markov(1, 2, policytest.OneState(1), policytest.TwoStep(2.2))}
	rich.Check(t, plugin, []int{0, 1})
	rich.Past = []policytest.Round{{Played: []int{1}, States: []int{0, 1}}}
	rich.Check(t, plugin, []int{0, 1}, []float64{1, 2.2})
	rich.Past = []policytest.Round{{Played: []int{0}, States: []int{0, 0}}}
	rich.Check(t, plugin, []int{1, 0}, []float64{1, 0})
}
