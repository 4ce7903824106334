package main

import (
	"math"
	"testing"

	"cobrah/plugins/internal/policytest"
	"cobrah/sdk"
)

// In round 3 the bonus is √(1.5·ln 3 / n) = 1.2837/√n. Arm 0 has two successes, arm 1 a failure and arm 2 a success.
// Arm 3 was seen but never played, so it comes first.
func TestWorkedExample(t *testing.T) {
	example := policytest.Example{
		Run: sdk.Run{Setting: sdk.Setting{Arms: 4}, Budget: 2},
		Past: []policytest.Round{
			policytest.Plays(map[int]float64{0: 1, 1: 0}),
			{Played: []int{0, 2}, Outcomes: map[int]float64{0: 1, 2: 1, 3: 0}},
		},
	}
	example.Check(t, plugin, []int{0, 0, 1, 1}, []float64{1 + 0.9077, 0 + 1.2837, 1 + 1.2837, math.Inf(1)})

	// On the range from −1 to 1, the outcome 0 counts as ½. An exploration of 2 doubles the bonus.
	example.OutcomeRange = &sdk.Range{Min: -1, Max: 1}
	example.Options = sdk.Options{"exploration": 2.0}
	example.Budget = 3
	example.Check(t, plugin, []int{0, 1, 1, 1}, []float64{1 + 1.8154, 0.5 + 2.5674, 1 + 2.5674, math.Inf(1)})
}
