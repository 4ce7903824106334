package main

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"cobrah/internal/stats"
	"cobrah/plugins/internal/policytest"
	"cobrah/sdk"
)

// After x = (1, 1) with outcome 3, B = [[2, 1], [1, 2]]: the mean is (1, 1), and B⁻¹ = [[2, −1], [−1, 2]] / 3.
func TestDrawsFollowThePosterior(t *testing.T) {
	r := newRegression(2)
	r.add([]float64{1, 1}, 3)
	rng := rand.New(rand.NewPCG(1, 1))
	var first, square, product stats.Sample
	for range 20_000 {
		mu := r.draw(3, rng)
		first.Add(mu[0])
		square.Add((mu[1] - 1) * (mu[1] - 1))
		product.Add((mu[0] - 1) * (mu[1] - 1))
	}
	for want, got := range map[float64]stats.Sample{1: first, 6: square, -3: product} {
		if math.Abs(got.Mean()-want) > 4*got.StandardError() {
			t.Errorf("%v, want %v", got.Mean(), want)
		}
	}
}

// lastChoices plays 20 arms whose age, in some unit, rises with their number. It returns a weekday's and a weekend's
// choice.
func lastChoices(unit float64, setting sdk.Setting, outcome func(age, weekend float64, played bool) float64) (choices [2][]int) {
	ages := make([]float64, 20)
	for arm := range ages {
		ages[arm] = unit * float64(arm)
	}
	setting.Arms = len(ages)
	run := &sdk.Run{
		Setting: setting, Budget: 2, Rand: rand.New(rand.NewPCG(2, 2)),
		Options: sdk.Options{"exploration": 1.0, "products": true}, Features: sdk.Columns{"age": ages},
	}
	policy := newLinearThompson(run)
	for t := 1; t <= 300; t++ {
		weekend := t % 2
		run.Context = sdk.Columns{"weekend": slices.Repeat([]float64{unit * float64(weekend)}, len(ages))}
		round := sdk.Round{T: t, Played: slices.Sorted(slices.Values(policy.Select(t)))}
		for arm := range ages {
			if played := slices.Contains(round.Played, arm); played || setting.FullFeedback {
				value := outcome(float64(arm)/19, float64(weekend), played)
				round.Outcomes = append(round.Outcomes, sdk.Outcome{Arm: arm, Value: value, Played: played})
			}
		}
		policy.Observe(round)
		choices[weekend] = round.Played
	}
	return choices
}

func TestItLearnsWhoRespondsWhenInAnyUnit(t *testing.T) {
	oldAtWeekends := func(age, weekend float64, _ bool) float64 { return 0.5 + (age-0.5)*(2*weekend-1) }
	for _, unit := range []float64{1e-9, 1, 1e200} {
		got := lastChoices(unit, sdk.Setting{Objective: "sum"}, oldAtWeekends)
		if !slices.Equal(got[0], []int{0, 1}) || !slices.Equal(got[1], []int{18, 19}) {
			t.Errorf("in units of %v it plays %v", unit, got)
		}
	}
}

func TestWhereRestsCountItPlaysThoseWhomAPlayHelps(t *testing.T) {
	oldDoWellAnyway := func(age, _ float64, played bool) float64 {
		if played {
			return 0.7 + 0.3*age
		}
		return age
	}
	got := lastChoices(1, sdk.Setting{Objective: "total", FullFeedback: true}, oldDoWellAnyway)
	if !slices.Equal(got[0], []int{0, 1}) {
		t.Errorf("it plays %v", got)
	}
}

// The two arms' ages are standardised to −1 and 1. After a success of arm 1, at x = (1, 1), B = [[2, 1], [1, 2]] and
// f = (1, 1). With v = ½, the weight of age is normal with the mean ⅓ and the variance ¼·⅔. Arm 1 is played if that
// weight is drawn above 0, which has the probability Φ(0.8165) = 0.793.
func TestWorkedExample(t *testing.T) {
	example := policytest.Example{
		Run:  sdk.Run{Setting: sdk.Setting{Arms: 2}, Budget: 1, Features: sdk.Columns{"age": {20, 60}}},
		Past: []policytest.Round{policytest.Plays(map[int]float64{1: 1})},
	}
	example.CheckRandom(t, plugin, map[string]float64{"[0 1]": 0.793, "[1 0]": 0.207})
}
