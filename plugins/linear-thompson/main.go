// Linear-thompson is Thompson sampling for linear payoffs (Agrawal and Goyal, 2013), with one draw for a whole
// set of arms (Wen, Kveton and Ashkan, 2015). An arm's expected outcome is xᵀμ, where x is made of its features
// and the context, and the weights μ are shared by all arms. Each round it draws μ from the posterior, and plays the
// arms with the highest xᵀμ.
//
// Where arms at rest are seen and count too, rests have weights of their own, and an arm's score is what a
// play adds to a rest.
package main

import (
	"gonum.org/v1/gonum/floats"

	"cobrah/plugins/internal/baseline"
	"cobrah/sdk"
)

// noise is the largest standard deviation that an outcome from 0 to 1 can have. With v = noise the draw is from
// the posterior itself. The v of Agrawal and Goyal's proof is many times that.
const noise = 0.5

type linearThompson struct {
	*sdk.Run
	v          float64
	scale      *baseline.UnitScale
	regressors *regressors
	play, rest *regression // nil until the context is known; rest stays so unless rests count
	scores     []float64
}

func newLinearThompson(run *sdk.Run) sdk.Policy {
	return &linearThompson{
		Run:    run,
		v:      noise * run.Options.Float("exploration"),
		scale:  baseline.NewUnitScale(run),
		scores: make([]float64, run.Arms),
	}
}

// readContext comes first in Select and in Observe, either of which may be the first to meet a round.
func (p *linearThompson) readContext() {
	if p.regressors == nil {
		p.regressors = newRegressors(p.Features, p.Context.Names(), p.Options.Bool("products"))
		p.play = newRegression(p.regressors.count())
		if p.FullFeedback && p.Objective == "total" {
			p.rest = newRegression(p.regressors.count())
		}
	}
	p.regressors.setContext(p.Context)
}

func (p *linearThompson) Select(int) []int {
	p.readContext()
	weights := p.play.draw(p.v, p.Rand)
	if p.rest != nil {
		floats.Sub(weights, p.rest.draw(p.v, p.Rand))
	}
	for arm := range p.scores {
		p.scores[arm] = floats.Dot(p.regressors.of(arm), weights)
	}
	return p.Top(p.scores)
}

// Scores returns those of the last choice.
func (p *linearThompson) Scores(int) []float64 { return p.scores }

func (p *linearThompson) Observe(round sdk.Round) {
	p.readContext()
	for _, outcome := range round.Outcomes {
		model := p.rest
		if outcome.Played {
			model = p.play
		}
		if model != nil {
			model.add(p.regressors.of(outcome.Arm), p.scale.Of(outcome.Value))
		}
	}
}

var plugin = sdk.PolicyPlugin{
	Name:    "linear-thompson",
	Version: sdk.Version,
	Help:    "Thompson sampling on features and context, with weights that all arms share",
	Options: []sdk.Option{
		{Name: "exploration", Default: 1.0, Min: new(0.0), Max: new(1e6), Help: "a factor on the draw's spread"},
		{Name: "products", Default: true, Help: "also weigh each feature times each column of context"},
		sdk.Ties(),
		sdk.MaxWait(),
		sdk.SkipEnrolled(),
	},
	Roster: true,
	New:    newLinearThompson,
}

func main() { plugin.Serve() }
