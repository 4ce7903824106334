package analysis

import (
	"slices"
	"testing"

	"cobrah/host/internal/experiments/measure"
	"cobrah/host/internal/experiments/results"
)

func TestEveryCoarseRoundHasAPoint(t *testing.T) {
	for horizon := 1; horizon <= 3*curveSteps; horizon++ {
		rounds := curveRounds(horizon)
		for _, round := range results.CoarseRounds(horizon) {
			if !slices.Contains(rounds, round) {
				t.Fatalf("a curve over %d rounds has no point at %d", horizon, round)
			}
		}
	}
}

// Stored packs rely on these names.
func TestAMeasureIsPackedUnderWhatItComputes(t *testing.T) {
	for want, d := range map[string]measure.Definition{
		"mean_reward":                       {Name: "mine", Of: "reward", Better: "lower"},
		"over=last of=policy.loss":          {Of: "policy.loss", Over: "last"},
		"discount=0.9 of=reward":            {Of: "reward", Discount: 0.9},
		`across=mean by="" of=wait`:         {Of: "wait"},
		`across=gini by="group" of=outcome`: {Of: "outcome", By: "group", Across: "gini"},
	} {
		if got := define(d).packedName(0); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
