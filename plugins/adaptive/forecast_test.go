package main

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"cobrah/plugins/internal/policytest"
	"cobrah/sdk"
)

// Before any outcome all weights have the mean 0. Without optimism, a play then changes no forecast of a Markov arm's
// state, and gains only the reward that it is known to pay. An arm whose play loses is not played.
func TestWorkedExample(t *testing.T) {
	example := policytest.Example{Run: policytest.Markov(3, 10, policytest.OneState(0.3), policytest.OneState(-0.1), policytest.OneState(0.7))}
	example.Options = sdk.Options{"optimism": 0.0}
	example.Check(t, plugin, []int{1, 0, 1}, []float64{0.3, -0.1, 0.7})
}

// newUnoptimistic returns a policy before round 1 of 2, where β = ½. It has no bonus, and all its weights are 0.
func newUnoptimistic(setting sdk.Setting) *policy {
	p := newPolicy(&sdk.Run{
		Setting: setting,
		Budget:  1,
		Horizon: 2,
		Options: sdk.Options{"optimism": 0.0, "ties": "first"},
		Actions: []sdk.Action{sdk.Rest(), {Cost: 1}},
	})
	p.startRound()
	p.setDiscount(0.5)
	return p
}

// The arms differ only in the weight w of the dose, to which a first play adds 1/10. Only plays count, so at the age a
// the later outcomes have the discounted number 1/a, and a play's reward is σ(w/10a). At the price 0 it is best to play
// in every round, so V(1) = σ(w/10)/(1 − β), and V(24) = σ(w/240) + β·V(1). A play at the age 24 then gains
//
//	σ(w/240) + β·(V(1) − V(24)) = (σ(w/240) + σ(w/10))/2.
func TestAPlayGainsItsEffectOnLaterOutcomes(t *testing.T) {
	p := newUnoptimistic(sdk.Setting{Arms: 3, Objective: "sum"})
	for i, w := range []float64{-10, 10, 0} {
		p.learner.arms[i].mean[p.learner.dose(1)] = w
	}
	chosen := p.Choose(1).Arms
	gains, want := p.Gains(1)[1], []float64{(0.4896 + 0.2689) / 2, (0.5104 + 0.7311) / 2, 0.5}
	if !slices.Equal(chosen, []int{1}) || !floats.EqualApprox(gains, want, 1e-4) {
		t.Errorf("it plays %v for the gains %.4f, want arm 1 for %.4f", chosen, gains, want)
	}
}

// Here rests count too, so a play's reward is σ(η of the play) + n·(σ(η + L/n) − σ(η)), where n is the age.
// With β = ½, later outcomes have the discounted number 1, and the next one has the weight ½.
func TestAPlaysRewardFollowsItsFormula(t *testing.T) {
	at := newLayout(1, 0)
	for name, c := range map[string]struct {
		weights    map[int]float64
		age        int
		rest, play float64
	}{
		// L = −1/10, and the reward is σ(−0.1).
		"wear": {map[int]float64{at.wear: -1}, 1, 0.5, 0.4750},
		// The first tent covers the ages 1 and 2. So η = −1 now, L = −½, and the reward is σ(−1.5).
		"a lag": {map[int]float64{at.lags: -1}, 1, 0.2689, 0.1824},
		// The second tent covers the age 3 alone. So L = −½, and the reward is σ(1) + 2·(σ(−¼) − σ(0)).
		"a later lag": {map[int]float64{at.play(1): 1, at.lags + 1: -1}, 2, 0.5, 0.6067},
		// At the age 2 the fatigue is 0.6, and the reward is σ(1 − 0.6).
		"fatigue": {map[int]float64{at.play(1): 1, at.playFatigue(1): -1}, 2, 0.5, 0.5987},
		// The last outcome is 1, so its regressor is ½. A rest has η = 1, and a play η = 1 − 2.
		"the last outcome": {map[int]float64{at.last: 2, at.playLast(1): -4}, 2, 0.7311, 0.2689},
	} {
		p := newUnoptimistic(sdk.Setting{Arms: 1, FullFeedback: true, Objective: "total"})
		arm := &p.learner.arms[0]
		for place, weight := range c.weights {
			arm.mean[place] = weight
		}
		p.writeTransitions(p.transitions, arm.mean, p.predictors(arm, make([]bonusCurve, 1), 1, c.age), 1, 1)
		got, want := []float64{p.transitions[0].reward, p.transitions[1].reward}, []float64{c.rest, c.play}
		if !floats.EqualApprox(got, want, 1e-4) {
			t.Errorf("%s: a rest and a play have the rewards %.4f, want %v", name, got, want)
		}
	}
}
