package fit

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/numeric"
)

// drawChain draws a person's chain and plays it at random for 40 rounds.
func drawChain(rng *rand.Rand, atOnce bool) (truth chain, records series, counts transitionCounts) {
	intercept := 0.8 * rng.NormFloat64()
	truth = chain{
		{numeric.Sigmoid(intercept - 1), numeric.Sigmoid(intercept + 0.5)},
		{numeric.Sigmoid(intercept + 0.5*rng.NormFloat64()), numeric.Sigmoid(intercept + 1.5)},
	}
	state, before := 0, false
	for round := range int32(40) {
		played := rng.IntN(4) == 0
		action := numeric.IndicatorInt(before)
		if atOnce {
			action = numeric.IndicatorInt(played)
		}
		count := &counts[action][state]
		state = numeric.IndicatorInt(rng.Float64() < truth[action][state])
		before = played
		count.outcomes++
		count.successes += float64(state)
		records = append(records, record{round: round + 1, played: played, informative: true, outcome: float64(state)})
	}
	return truth, records, counts
}

func TestChainsAreFoundUnderEitherTimingAndShrinkingHelps(t *testing.T) {
	const people = 150
	for _, atOnce := range []bool{false, true} {
		rng := rand.New(rand.NewPCG(5, 6))
		var truth [people]chain
		var counts [people]transitionCounts
		all := make(panel, people)
		for i := range all {
			truth[i], all[i], counts[i] = drawChain(rng, atOnce)
		}

		m := fitMarkov(all)
		var fitted, counted float64
		for i := range truth {
			for action := range 2 {
				for state, want := range truth[i][action] {
					own := counts[i][action][state]
					fitted += math.Abs(m.chains[i][action][state]-want) / (4 * people)
					counted += math.Abs((own.successes+1)/(own.outcomes+2)-want) / (4 * people)
				}
			}
		}
		if m.atOnce != atOnce || fitted > 0.7*counted {
			t.Errorf("at once is %v, want %v; probabilities are off by %.3f, and each person's own counts by %.3f",
				m.atOnce, atOnce, fitted, counted)
		}
	}
}

func TestAChainForecastsThroughAGap(t *testing.T) {
	m := markovModel{chains: []chain{{{0.2, 0.6}, {0.5, 0.9}}}, firstRate: 0.5}
	records := series{{round: 1, played: true, informative: true, outcome: 1}, {round: 3, informative: true}}
	got, want := totalLoss(m.forecasts(0, records, 1)), -math.Log(1-(0.9*0.6+0.1*0.2))
	if math.Abs(got-want) > 1e-12 {
		t.Errorf("the loss is %v, want %v", got, want)
	}
}

func TestAnArmHasItsChainAndStartsAtTheLastOutcome(t *testing.T) {
	failure := history.Event{Observed: true}
	success := history.Event{Observed: true, Success: true}
	unobserved := history.Event{Action: 1}
	for want, events := range [][]history.Event{{success, failure, unobserved}, {failure, success, unobserved}} {
		arm := chain{{0.25, 0.5}, {0.75, 1}}.entry(&history.Person{Events: events})
		if arm.Start != want {
			t.Errorf("after %+v the arm starts at %d", events, arm.Start)
		}
		atRest := [][]float64{{0.75, 0.25}, {0.5, 0.5}}
		if !reflect.DeepEqual(arm.Transitions[0], atRest) || arm.Transitions[1][1][1] != 0.999999 {
			t.Errorf("the transitions are %v", arm.Transitions)
		}
	}
}
