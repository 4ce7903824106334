package main

import (
	"math"
	"testing"

	"cobrah/plugins/internal/policytest"
	"cobrah/sdk"
)

// With the horizon 4, the default discount is 1 − 1/(4·√4) = 7/8. So round 1 has the weight 7/8, round 2 has 1, and
// t = 7/8 + 1 + 1. With ξ = ½ the bonus is √(½·ln 2.875 / n) = 0.7267/√n.
//
//	arm 0   a success, then a failure   n = 15/8, mean 7/15   0.4667 + 0.5307
//	arm 1   a failure in round 1        n = 7/8,  mean 0      0.7768
//	arm 2   a failure in round 2        n = 1,    mean 0      0.7267
//	arm 3   never played
func TestWorkedExample(t *testing.T) {
	example := policytest.Example{
		Run: sdk.Run{Setting: sdk.Setting{Arms: 4}, Budget: 3, Horizon: 4},
		Past: []policytest.Round{
			policytest.Plays(map[int]float64{0: 1, 1: 0}),
			policytest.Plays(map[int]float64{0: 0, 2: 0}),
		},
	}
	example.Check(t, plugin, []int{1, 1, 0, 1}, []float64{0.4667 + 0.5307, 0.7768, 0.7267, math.Inf(1)})
}
