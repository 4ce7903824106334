package main

import (
	"testing"

	"cobrah/sdk"
)

func TestAPlayHalvesTheMean(t *testing.T) {
	e := &tiring{Episode: &sdk.Episode{Budget: 1}, appeal: []float64{0.8}, energy: []float64{1}}
	first := e.Step(1, []int{0}).Expected
	second := e.Step(2, []int{0}).Expected
	if first != 0.8 || second != 0.4 {
		t.Errorf("expected rewards are %v and %v, want 0.8 and 0.4", first, second)
	}
}
