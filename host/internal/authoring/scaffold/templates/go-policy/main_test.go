package main

import (
	"slices"
	"testing"

	"cobrah/sdk"
)

func TestRestsTheArmJustPlayed(t *testing.T) {
	policy := newRested(&sdk.Run{Setting: sdk.Setting{Arms: 2}, Budget: 1, Options: sdk.Options{"fatigue": 0.3}})
	policy.Observe(sdk.Round{T: 1, Played: []int{0}, Outcomes: []sdk.Outcome{{Arm: 0, Value: 1, Played: true}}})
	if got := policy.Select(2); !slices.Equal(got, []int{1}) {
		t.Errorf("chose %v, want [1]", got)
	}
}
