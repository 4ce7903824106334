package main

import (
	"testing"

	"cobrah/plugins/internal/policytest"
	"cobrah/sdk"
)

// paying returns an arm that never moves, and pays so much at rest and so much when it is played.
func paying(rest, play float64) *sdk.ActionChain {
	chain := policytest.OneState(play)
	chain.Rewards[0][0] = rest
	return chain
}

// Each arm is a group, so v(b) = rest + b·(play − rest), and the index is play − rest. With the share b for arm 0:
//
//	maximin    0.1 + 0.4·b = 0.2 + 0.6·(1 − b)                   b = 0.7
//	nash       0.4/(0.1 + 0.4·b) = 0.6/(0.2 + 0.6·(1 − b))       b = 13/24
//
// Arm 2 is the worst off, but a play does nothing for it.
func TestWorkedExample(t *testing.T) {
	example := policytest.Example{Run: policytest.Markov(1, 2, paying(0.1, 0.5), paying(0.2, 0.8), paying(0.05, 0.05))}
	example.Features = sdk.Columns{"group=a": {1, 0, 0}, "group=b": {0, 1, 0}, "region": {7, 7, 7}}
	example.CheckRandom(t, plugin, map[string]float64{"[1 0 0]": 0.7, "[0 1 0]": 0.3}, []float64{0.4, 0.6, 0})

	example.Options = sdk.Options{"welfare": "nash"}
	example.CheckRandom(t, plugin, map[string]float64{"[1 0 0]": 13.0 / 24, "[0 1 0]": 11.0 / 24})

	// In one group, the highest index is played.
	example.Options = sdk.Options{"by": "region"}
	example.Check(t, plugin, []int{0, 1, 0})

	// After a play of arm 0 the groups have earned 0.5 and 0.2. So 0.6 + 0.4·b = 0.4 + 0.6·(1 − b), and b = 0.4.
	example.Options = nil
	example.Past = []policytest.Round{{Played: []int{0}, States: []int{0, 0, 0}}}
	example.CheckRandom(t, plugin, map[string]float64{"[1 0 0]": 0.4, "[0 1 0]": 0.6})
}
