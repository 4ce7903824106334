package main

import (
	"testing"

	"cobrah/plugins/internal/policytest"
	"cobrah/sdk"
)

// Each row of transitions has been seen 2,500 times, always with the same next state. Under a prior of 2,500 on each
// next state, that state's probability is drawn from Beta(5000, 2500): ⅔, with a standard deviation of 0.005. So a play
// adds about ⅓ to arm 0's probability of the good state, in either state, and takes ⅓ from arm 1's. Those are their
// indices.
func TestWorkedExample(t *testing.T) {
	example := policytest.HelpedAndHarmed(2500)
	example.Options = sdk.Options{"prior": 2500.0, "episode": len(example.Past)}
	example.Tolerance = 0.03
	example.Check(t, plugin, []int{1, 0}, []float64{1.0 / 3, -1.0 / 3})
}
