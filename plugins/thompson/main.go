// Thompson is Thompson sampling (Thompson, 1933) on the paper's model. In each round it draws every arm's θ from its
// posterior, and plays the arms with the highest mean σ(s·(θ + b − a)) at those. It never visits someone enrolled.
package main

import (
	"math"

	"cobrah/plugins/internal/belief"
	"cobrah/sdk"
)

type thompson struct {
	*sdk.Run
	exploration float64
	posteriors  []belief.Posterior
	scores      []float64
	scoredRound int // Select and Scores must see the same draws
}

func newThompson(run *sdk.Run) sdk.Policy {
	return &thompson{
		Run:         run,
		exploration: run.Options.Float("exploration"),
		posteriors:  belief.Priors(run),
		scores:      make([]float64, run.Arms),
	}
}

func (p *thompson) Scores(t int) []float64 {
	if t == p.scoredRound {
		return p.scores
	}
	p.scoredRound = t
	for arm := range p.posteriors {
		if p.Enrolled(arm) {
			p.scores[arm] = math.Inf(-1)
			continue
		}
		posterior := &p.posteriors[arm]
		p.scores[arm] = posterior.Mean(p.drawTheta(posterior), posterior.State)
	}
	return p.scores
}

// drawTheta stretches a draw from the posterior about its mean.
func (p *thompson) drawTheta(posterior *belief.Posterior) float64 {
	theta := posterior.Draw(p.Rand)
	if p.exploration == 1 {
		return theta
	}
	mean, _ := posterior.Moments()
	return mean + p.exploration*(theta-mean)
}

func (p *thompson) Select(t int) []int { return p.Top(p.Scores(t)) }

func (p *thompson) Observe(round sdk.Round) { belief.Observe(p.posteriors, round) }

var plugin = sdk.PolicyPlugin{
	Name:    "thompson",
	Version: sdk.Version,
	Help:    "Thompson sampling on the paper's model: the highest means at a θ drawn from each posterior",
	Options: []sdk.Option{
		{
			Name: "exploration", Default: 1.0, Min: new(0.0), Max: new(100.0),
			Help: "a factor on a draw's distance from the posterior mean",
		},
		sdk.Ties(),
		sdk.MaxWait(),
	},
	Models: []string{"rogue"},
	Roster: true,
	New:    newThompson,
}

func main() { plugin.Serve() }
