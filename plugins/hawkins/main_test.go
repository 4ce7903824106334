package main

import (
	"testing"

	"cobrah/plugins/internal/policytest"
	"cobrah/sdk"
)

// Arms 0 and 1 pay 1 for each play, and arm 2 pays 4 for its second play. With γ = ½ and a budget of 1, the slope of
// the Lagrangian in λ is 1/(1 − γ) = 2, less the arms' discounted plays. Those are 2 for each of arms 0 and 1 while λ <
// 1, and 1.5 for arm 2 while λ < 4/3. So the slope turns from −3.5 to 0.5 at λ* = 1.
//
// Arm 2 is then worth 4 − 1 = 3 after one play, and ½·3 − 1 = 0.5 before it. So its first play gains ½·(3 − 0.5).
func TestWorkedExample(t *testing.T) {
	example := policytest.Example{Run: policytest.Markov(1, 10, policytest.OneState(1), policytest.OneState(1), policytest.TwoStep(4))}
	example.Options = sdk.Options{"discount": 0.5}
	example.Check(t, plugin, []int{0, 0, 1}, []float64{1, 1, 1.25})

	// A budget of 3 does not bind. At λ* = 0, arm 2 is worth 4 and 2, and its play gains ½·(4 − 2).
	example.Budget = 3
	example.Check(t, plugin, []int{1, 1, 1}, []float64{1, 1, 1})
}
