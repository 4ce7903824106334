// Thompson is Thompson sampling on the paper's model.
package main

import (
	"math"

	"cobrah/plugins/internal/belief"
	"cobrah/sdk"
)

type thompson struct {
	*sdk.Run
	exploration float64
	arms        []belief.Arm
	means       []float64
	round       int // that means were drawn for
}

// Scores is each arm's mean at a θ drawn from its posterior, once a round.
func (p *thompson) Scores(t int) []float64 {
	for i := 0; i < len(p.arms) && p.round != t; i++ {
		arm := &p.arms[i]
		if p.means[i] = math.Inf(-1); !p.Enrolled(i) {
			p.means[i] = arm.Mean(p.draw(arm), arm.State)
		}
	}
	p.round = t
	return p.means
}

// draw stretches a draw from the posterior about its mean.
func (p *thompson) draw(arm *belief.Arm) float64 {
	theta := arm.Draw(p.Rand)
	if p.exploration == 1 {
		return theta
	}
	mean, _ := arm.Moments()
	return mean + p.exploration*(theta-mean)
}

func (p *thompson) Select(t int) []int { return p.Top(p.Scores(t)) }

func (p *thompson) Observe(round sdk.Round) { belief.Observe(p.arms, round) }

func main() {
	sdk.PolicyPlugin{
		Name: "thompson", Version: sdk.Version, Roster: true,
		Help: "Thompson sampling on the paper's model: the highest means at a θ drawn from each posterior",
		Options: []sdk.Option{
			{Name: "exploration", Default: 1.0, Min: new(0.0), Max: new(100.0), Help: "a factor on a draw's distance from the posterior mean"},
			sdk.Ties(),
		},
		Models: []string{"rogue"},
		New: func(run *sdk.Run) sdk.Policy {
			return &thompson{Run: run, exploration: run.Options.Float("exploration"), arms: belief.Arms(run), means: make([]float64, run.Arms)}
		},
	}.Serve()
}
