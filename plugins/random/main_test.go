package main

import (
	"testing"

	"cobrah/plugins/internal/policytest"
	"cobrah/sdk"
)

// Each pair of three arms has the probability ⅓.
func TestWorkedExample(t *testing.T) {
	example := policytest.Example{Run: sdk.Run{Setting: sdk.Setting{Arms: 3}, Budget: 2}}
	example.CheckRandom(t, plugin, map[string]float64{"[1 1 0]": 1.0 / 3, "[1 0 1]": 1.0 / 3, "[0 1 1]": 1.0 / 3})
}

// The first arm drawn gets action 2 with the probability ½, which uses up the budget of 2. Otherwise it gets action 1,
// and the budget that is left buys only action 1 for the other arm.
func TestWorkedExampleWithTwoActions(t *testing.T) {
	arm := policytest.OneState(0, 0)
	example := policytest.Example{Run: policytest.Markov(2, 1, arm, arm)}
	example.CheckRandom(t, plugin, map[string]float64{"[2 0]": 0.25, "[0 2]": 0.25, "[1 1]": 0.5})
}
