package fit

import (
	"math"
	"math/rand/v2"
	"testing"

	"cobrah/internal/indicator"
)

func TestChainsAreFoundUnderEitherTimingAndShrinkingHelps(t *testing.T) {
	for _, atOnce := range []bool{false, true} {
		rng := rand.New(rand.NewPCG(5, 6))
		truth, all, raw := make([]chain, 150), make([]person, 150), make([]transitions, 150)
		for i := range all {
			level, state, before := 0.8*rng.NormFloat64(), 0, 0
			truth[i] = chain{{chanceOf(level - 1), chanceOf(level + 0.5)}, {chanceOf(level + 0.5*rng.NormFloat64()), chanceOf(level + 1.5)}}
			for round := range int32(40) {
				played := indicator.Int(rng.IntN(4) == 0)
				action := map[bool]int{true: played, false: before}[atOnce]
				cell := &raw[i][action][state]
				state, before = indicator.Int(rng.Float64() < truth[i][action][state]), played
				cell.outcomes, cell.successes = cell.outcomes+1, cell.successes+float64(state)
				all[i] = append(all[i], step{round + 1, played == 1, true, float64(state)})
			}
		}
		c := fitChains(all)
		var fitted, counted float64
		for i := range truth {
			for cell := range 4 {
				want, own := truth[i][cell/2][cell%2], raw[i][cell/2][cell%2]
				fitted += math.Abs(c.people[i][cell/2][cell%2]-want) / 600
				counted += math.Abs((own.successes+1)/(own.outcomes+2)-want) / 600
			}
		}
		if c.atOnce != atOnce || fitted > 0.7*counted {
			t.Errorf("at once is %v, want %v; chances are off by %.3f, and each person's own counts by %.3f", c.atOnce, atOnce, fitted, counted)
		}
	}
}

func TestAChainForecastsThroughAGap(t *testing.T) {
	c := chains{people: []chain{{{0.2, 0.6}, {0.5, 0.9}}}, rate: 0.5}
	steps := person{{1, true, true, 1}, {3, false, true, 0}}
	if got, want := c.loss(0, steps, 1), -math.Log(1-(0.9*0.6+0.1*0.2)); math.Abs(got-want) > 1e-12 {
		t.Errorf("the loss is %v, want %v", got, want)
	}
}
