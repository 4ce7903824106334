package rogue

import (
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"cobrah/environments/internal/cohort"
	"cobrah/internal/topk"
	model "cobrah/rogue"
	"cobrah/sdk"
)

// environment is one run.
type environment struct {
	*sdk.Episode
	cohort.Simulation
	variation
	coverage *coverage // nil unless that is the objective

	outcomes []sdk.Outcome
	scores   []float64
	selector topk.Selector
}

func newEnvironment(episode *sdk.Episode, members []cohort.Member, v variation) *environment {
	e := &environment{Episode: episode, Simulation: cohort.Start(members), variation: v}
	if v.groups != nil {
		e.coverage = newCoverage(v.groups)
	}
	return e
}

func (e *environment) Known() sdk.Knowledge {
	arms := cohort.Known(e.Members)
	if e.dynamicsError > 0 {
		for i := range arms {
			arms[i].Dynamics = e.misstate(arms[i].Dynamics)
		}
	}

	known := sdk.Knowledge{Model: model.Columns(arms), Objective: map[string][]float64{}}
	if e.gaussian() {
		known.Model["noise"] = slices.Repeat([]float64{e.noise}, len(arms))
	}
	for _, group := range e.groups {
		known.Objective["group"] = append(known.Objective["group"], float64(group))
	}
	return known
}

// misstate multiplies each number by its own factor, uniform within 1 ± dynamicsError. A d stays at most 1.
func (e *environment) misstate(d model.Dynamics) model.Dynamics {
	factor := func() float64 { return 1 + e.dynamicsError*(2*e.Rand.Float64()-1) }
	return model.Dynamics{
		D1: min(1, d.D1*factor()),
		D2: min(1, d.D2*factor()),
		Q1: d.Q1 * factor(),
		Q2: d.Q2 * factor(),
		K1: d.K1 * factor(),
		K2: d.K2 * factor(),
	}
}

func (e *environment) Step(t int, played []int) (result sdk.Result) {
	outcomes := e.outcomes[:0]
	for _, arm := range played {
		outcomes = append(outcomes, sdk.Outcome{Arm: arm, Value: e.Mean(arm)})
	}
	result.Expected = sum(outcomes)
	e.drawAroundMeans(t, outcomes)
	result.Reward = sum(outcomes)
	if e.coverage != nil {
		result.Reward, result.Expected = e.coverage.reward(outcomes, e.Mean)
	}

	// An arm's luck depends on the round alone, so the played arms get the same outcomes again.
	if e.fullFeedback {
		outcomes = outcomes[:0]
		for arm := range e.Members {
			outcomes = append(outcomes, sdk.Outcome{Arm: arm, Value: e.Mean(arm)})
		}
		e.drawAroundMeans(t, outcomes)
	}

	e.Move(played)
	e.outcomes = outcomes
	result.Outcomes = outcomes
	return result
}

// drawAroundMeans replaces each value, an arm's mean, by its outcome in round t.
func (e *environment) drawAroundMeans(t int, outcomes []sdk.Outcome) {
	for i := range outcomes {
		o := &outcomes[i]
		luck := e.Luck(o.Arm, t)
		if e.gaussian() {
			o.Value = distuv.Normal{Mu: o.Value, Sigma: e.noise}.Quantile(luck)
		} else {
			o.Value = cohort.Success(luck, o.Value)
		}
	}
}

func sum(outcomes []sdk.Outcome) (total float64) {
	for _, o := range outcomes {
		total += o.Value
	}
	return total
}

func (e *environment) Oracle(int) []int {
	e.scores = e.Propensities(e.scores)
	if e.coverage != nil {
		e.coverage.marginalGains(e.scores, e.Mean)
	}
	return e.selector.Select(e.scores, e.Budget, nil)
}
