package bernoulli

import (
	"math/rand/v2"
	"slices"
	"testing"

	"cobrah/sdk"
)

func TestMeansChangeAtEvenIntervals(t *testing.T) {
	for changes, want := range map[int][]int{0: {1}, 3: {1, 26, 51, 76}} {
		world, _ := open(sdk.Options{"arms": 5, "changes": changes})
		e := world.New(&sdk.Episode{Budget: 1, Horizon: 100, Rand: rand.New(rand.NewPCG(1, 1))})
		var starts []int
		for round, last := 1, 0.0; round <= 100; round++ {
			if mean := e.Step(round, []int{2}).Expected; mean != last {
				starts, last = append(starts, round), mean
			}
		}
		if !slices.Equal(starts, want) {
			t.Errorf("with %d changes, stretches start at %v", changes, starts)
		}
	}
}
