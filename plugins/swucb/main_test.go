package main

import (
	"testing"

	"cobrah/plugins/internal/policytest"
	"cobrah/sdk"
)

// With the horizon 6 the bonus is √(1.5·ln 6 / n) = 1.6394/√n. The window of four rounds has dropped round 1. It holds
// four failures of arm 0, three of arm 1, and nothing of arm 2, which so scores 1. Arm 3's score is cut down to 1.
func TestWorkedExample(t *testing.T) {
	example := policytest.Example{
		Run: sdk.Run{Setting: sdk.Setting{Arms: 4}, Budget: 3, Horizon: 6, Options: sdk.Options{"window": 4}},
		Past: []policytest.Round{
			policytest.Plays(map[int]float64{0: 1, 2: 0}),
			policytest.Plays(map[int]float64{0: 0, 3: 1}),
			policytest.Plays(map[int]float64{0: 0, 1: 0}),
			policytest.Plays(map[int]float64{0: 0, 1: 0}),
			policytest.Plays(map[int]float64{0: 0, 1: 0}),
		},
	}
	example.Check(t, plugin, []int{0, 1, 1, 1}, []float64{0.8197, 0.9465, 1, 1})
}
