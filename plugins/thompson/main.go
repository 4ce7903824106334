// Thompson is Thompson sampling on the paper's model.
package main

import (
	"math"

	"cobrah/plugins/internal/belief"
	"cobrah/sdk"
)

type thompson struct {
	*sdk.Run
	arms  []belief.Arm
	means []float64
	round int // that means were drawn for
}

// Scores is each arm's mean at a θ drawn from its posterior, once a round.
func (p *thompson) Scores(t int) []float64 {
	for i := 0; i < len(p.arms) && p.round != t; i++ {
		arm := &p.arms[i]
		if p.means[i] = math.Inf(-1); !p.Enrolled(i) {
			p.means[i] = arm.Mean(arm.Draw(p.Rand), arm.State)
		}
	}
	p.round = t
	return p.means
}

func (p *thompson) Select(t int) []int { return p.Top(p.Scores(t)) }

func (p *thompson) Observe(round sdk.Round) { belief.Observe(p.arms, round) }

func main() {
	sdk.PolicyPlugin{
		Name: "thompson", Version: sdk.Version, Roster: true,
		Help:    "Thompson sampling on the paper's model: the highest means at a θ drawn from each posterior",
		Options: []sdk.Option{sdk.Ties()},
		Models:  []string{"rogue"},
		New: func(run *sdk.Run) sdk.Policy {
			return &thompson{Run: run, arms: belief.Arms(run), means: make([]float64, run.Arms)}
		},
	}.Serve()
}
