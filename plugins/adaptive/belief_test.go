package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// stress takes a learner through outcomes that stay at one of two levels for long stretches. Its forecasts
// then grow so sure, and its estimate of the noise so small, that the next change drives them to 0 or 1.
func stress(seed uint64) (err error) {
	defer func() {
		if failure := recover(); failure != nil {
			err = fmt.Errorf("%v", failure)
		}
	}()
	rng := rand.New(rand.NewPCG(seed, 9))
	levels := [][2]float32{{0, 0.1}, {0, 1}, {-3, 1e12}, {0.5, -1e30}, {1e-30, 1e-20}}[rng.IntN(5)]
	changeChance := []float64{0.002, 0.01, 0.05, 0.3}[rng.IntN(4)]
	quietRounds := []int{0, 60, 110}[rng.IntN(3)]
	watched := rng.IntN(2) == 0
	events := make([]event, []int{1, 2, 5, 20}[rng.IntN(4)])
	states := make([]int, len(events))

	l := newLearner(rules{watched: watched, restPays: watched}, events)
	for round := range 400 {
		for i := range events {
			returns := states[i] == 1 && seed%2 == 0 // the second level is then a spike
			if returns || round >= quietRounds && rng.Float64() < changeChance {
				states[i] = 1 - states[i]
			}
			played := rng.IntN(2) == 0
			events[i] = event{outcome: levels[states[i]], played: played, seen: played || watched}
		}
		l.observe(events)
		for i := range l.people {
			p := &l.people[i]
			x := p.features(1)
			if logit := p.mean.dot(&x); math.IsNaN(logit) || math.IsInf(logit, 0) {
				return fmt.Errorf("in round %d the logit of arm %d is %v", round+1, i, logit)
			}
		}
	}
	return nil
}

func TestTheLearnerSurvivesForecastsThatAreSureAndWrong(t *testing.T) {
	// With the seed 2367 an arm's level is forgotten twice, with only such forecasts between.
	for seed := uint64(2360); seed < 2370; seed++ {
		if err := stress(seed); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestALevelCanBeForgottenAgainAfterAnOutcomeThatSaysAlmostNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 9))
	draw := func() *vector {
		x := vector{level: 1}
		for i := level + 1; i < features; i++ {
			x[i] = rng.Float64()
		}
		return &x
	}
	for _, forecast := range []float64{1e-20, 1e-60, 1e-310} {
		var e evidence
		for range 30 {
			e.take(draw(), float64(rng.IntN(2)), 0, 0.5, 1)
		}
		e.forgetLevel()
		want := e

		// A new level explains a single outcome, which so says nothing of the other weights.
		e.take(draw(), 1, math.Log(forecast), forecast, 1)
		e.forgetLevel()
		if !floats.EqualApprox(e.shift[:], want.shift[:], 1e-9) ||
			!floats.EqualApprox(e.precision[:], want.precision[:], 1e-9) {
			t.Errorf("after a forecast of %v the evidence is %.3g, want %.3g", forecast, e, want)
		}
	}
}
