package main

import (
	"testing"

	"cobrah/plugins/internal/policytest"
	"cobrah/sdk"
)

// Five arms take turns, two at a time. Arms 4 and 0 are played together in round 3, and arm 4 stays ahead of arm 0 in
// the queue, so it is arm 4 that joins arm 3 in round 5.
func TestWorkedExample(t *testing.T) {
	example := policytest.Example{
		Run: sdk.Run{Setting: sdk.Setting{Arms: 5}, Budget: 2, Options: sdk.Options{"ties": "first"}},
	}
	for _, played := range [][]int{{0, 1}, {2, 3}, {0, 4}, {1, 2}, {3, 4}, {0, 1}} {
		actions := make([]int, example.Arms)
		for _, arm := range played {
			actions[arm] = 1
		}
		example.Check(t, plugin, actions)
		example.Past = append(example.Past, policytest.Round{Played: played})
	}
}
