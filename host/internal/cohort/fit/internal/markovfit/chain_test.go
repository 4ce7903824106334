package markovfit

import (
	"math"
	"math/rand/v2"
	"testing"

	"cobrah/host/internal/cohort/fit/internal/binomial"
	"cobrah/host/internal/cohort/fit/internal/periods"
	"cobrah/host/internal/cohort/fit/internal/series"
	"cobrah/internal/numeric"
)

// simulate draws a person's chain and plays it at random for 40 rounds.
func simulate(rng *rand.Rand, atOnce bool) (truth Chain, steps series.Person, moves transitions) {
	level := 0.8 * rng.NormFloat64()
	truth = Chain{
		{binomial.Chance(level - 1), binomial.Chance(level + 0.5)},
		{binomial.Chance(level + 0.5*rng.NormFloat64()), binomial.Chance(level + 1.5)},
	}
	state, before := 0, false
	for round := range int32(40) {
		played := rng.IntN(4) == 0
		action := numeric.IndicatorInt(before)
		if atOnce {
			action = numeric.IndicatorInt(played)
		}
		count := &moves[action][state]
		state = numeric.IndicatorInt(rng.Float64() < truth[action][state])
		before = played
		count.Outcomes++
		count.Successes += float64(state)
		steps = append(steps, series.Step{Round: round + 1, Played: played, Counts: true, Outcome: float64(state)})
	}
	return truth, steps, moves
}

func TestChainsAreFoundUnderEitherTimingAndShrinkingHelps(t *testing.T) {
	const people = 150
	for _, atOnce := range []bool{false, true} {
		rng := rand.New(rand.NewPCG(5, 6))
		var truth [people]Chain
		var moves [people]transitions
		all := make(series.People, people)
		for i := range all {
			truth[i], all[i], moves[i] = simulate(rng, atOnce)
		}

		m := Fit(all)
		var fitted, counted float64
		for i := range truth {
			for action := range 2 {
				for state, want := range truth[i][action] {
					own := moves[i][action][state]
					fitted += math.Abs(m.People[i][action][state]-want) / (4 * people)
					counted += math.Abs((own.Successes+1)/(own.Outcomes+2)-want) / (4 * people)
				}
			}
		}
		if m.AtOnce != atOnce || fitted > 0.7*counted {
			t.Errorf("at once is %v, want %v; chances are off by %.3f, and each person's own counts by %.3f",
				m.AtOnce, atOnce, fitted, counted)
		}
	}
}

func TestAChainForecastsThroughAGap(t *testing.T) {
	m := Model{People: []Chain{{{0.2, 0.6}, {0.5, 0.9}}}, firstChance: 0.5}
	steps := series.Person{{Round: 1, Played: true, Counts: true, Outcome: 1}, {Round: 3, Counts: true}}
	got, want := periods.Loss(m.Forecasts(0, steps, 1)), -math.Log(1-(0.9*0.6+0.1*0.2))
	if math.Abs(got-want) > 1e-12 {
		t.Errorf("the loss is %v, want %v", got, want)
	}
}
