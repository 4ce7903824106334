// This is sdk/python/examples/contextual.py in Go. Products are converted, so that no machine fuses them with a sum.
package main

import (
	"math"

	"cobrah/sdk"
)

const (
	rate     = 0.25
	patience = 0.02
)

type contextual struct {
	*sdk.Run
	weights    map[int]float64
	lastPlayed []int
	outcomes   sdk.Range
}

func newContextual(run *sdk.Run) sdk.Policy {
	p := &contextual{Run: run, weights: map[int]float64{}, lastPlayed: make([]int, run.Arms), outcomes: sdk.Range{Max: 1}}
	if run.OutcomeRange == nil {
		run.Warn("the outcomes are taken to lie between 0 and 1")
	} else {
		p.outcomes = *run.OutcomeRange
	}
	return p
}

func (p *contextual) inputs(arm int) []float64 {
	inputs := []float64{1}
	for _, columns := range []sdk.Columns{p.Features, p.Context} {
		for _, name := range columns.Names() {
			inputs = append(inputs, columns[name][arm])
		}
	}
	return inputs
}

func (p *contextual) predict(inputs []float64) (total float64) {
	for i, x := range inputs {
		total += float64(p.weights[i] * x)
	}
	return total
}

func (p *contextual) Scores(t int) []float64 {
	scores := make([]float64, p.Arms)
	for arm := range scores {
		scores[arm] = math.Inf(-1)
		if p.Available(arm) {
			scores[arm] = p.predict(p.inputs(arm)) + float64(patience*float64(t-p.lastPlayed[arm]))
		}
	}
	return scores
}

func (p *contextual) Select(t int) []int { return p.Top(p.Scores(t)) }

func (p *contextual) Observe(round sdk.Round) {
	for _, outcome := range round.Outcomes {
		if outcome.Played {
			p.lastPlayed[outcome.Arm] = round.T
			p.learn(p.inputs(outcome.Arm), (outcome.Value-p.outcomes.Min)/(p.outcomes.Max-p.outcomes.Min))
		}
	}
}

func (p *contextual) learn(inputs []float64, outcome float64) {
	squaredLength := 0.0
	for _, x := range inputs {
		squaredLength += float64(x * x)
	}
	step := rate * (outcome - p.predict(inputs)) / squaredLength
	for i, x := range inputs {
		p.weights[i] += float64(step * x)
	}
}

func main() {
	sdk.PolicyPlugin{Name: "go", Options: []sdk.Option{sdk.Ties()}, Roster: true, New: newContextual}.Serve()
}
