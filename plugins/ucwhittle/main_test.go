package main

import (
	"testing"

	"cobrah/plugins/internal/policytest"
	"cobrah/sdk"
)

// In episode k = 2, with N = 2 arms of S = 2 states and n = 100 visits to each row, the radius is
// √(4·ln(256/0.001)/100) = 0.7058. Optimism moves half of that to the good state, in each row that has led to the bad
// one. So a play adds 1 − 0.3529 to arm 0's probability of the good state, and takes as much from arm 1's. With the
// discount 0.9, the indices are ±0.9·0.6471.
func TestWorkedExample(t *testing.T) {
	example := policytest.HelpedAndHarmed(100)
	example.Options = sdk.Options{"episode": len(example.Past)}
	example.Check(t, plugin, []int{1, 0}, []float64{0.5824, -0.5824})
}
