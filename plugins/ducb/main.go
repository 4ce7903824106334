// Ducb is discounted UCB (Kocsis and Szepesvári, 2006; Garivier and Moulines, 2011). It plays the arms with the highest
//
//	total/n + √(ξ ln t / n)
//
// where n counts an arm's plays, total sums their outcomes, and t counts the rounds with the coming one. In all three,
// what happened k rounds before the last has the weight discountᵏ. An arm that has never been played comes first.
// The bonus is sized for outcomes from 0 to 1, so they are scaled by the range that the environment tells.
package main

import (
	"math"

	"cobrah/plugins/internal/baseline"
	"cobrah/sdk"
)

type ducb struct {
	*sdk.Run
	scale         *baseline.UnitScale
	discount, xi  float64
	rounds        float64
	plays, totals []float64
	scores        []float64
}

func newDUCB(run *sdk.Run) sdk.Policy {
	discount := run.Options.Float("discount")
	if discount == 0 { // Garivier and Moulines's choice
		discount = 1 - 1/(4*math.Sqrt(float64(run.Horizon)))
	}
	return &ducb{
		Run:      run,
		scale:    baseline.NewUnitScale(run),
		discount: discount,
		xi:       run.Options.Float("xi"),
		plays:    make([]float64, run.Arms),
		totals:   make([]float64, run.Arms),
		scores:   make([]float64, run.Arms),
	}
}

func (p *ducb) Scores(int) []float64 {
	width := p.xi * math.Log(p.rounds+1)
	for arm, n := range p.plays {
		p.scores[arm] = math.Inf(1)
		if n > 0 {
			p.scores[arm] = p.totals[arm]/n + math.Sqrt(width/n)
		}
	}
	return p.scores
}

func (p *ducb) Select(t int) []int { return p.Top(p.Scores(t)) }

func (p *ducb) Observe(round sdk.Round) {
	p.rounds = p.discount*p.rounds + 1
	for arm := range p.plays {
		p.plays[arm] *= p.discount
		p.totals[arm] *= p.discount
	}
	for _, outcome := range round.Outcomes {
		if outcome.Played {
			p.plays[outcome.Arm]++
			p.totals[outcome.Arm] += p.scale.Of(outcome.Value)
		}
	}
}

var plugin = sdk.PolicyPlugin{
	Name:    "ducb",
	Version: sdk.Version,
	Help:    "discounted UCB: as cucb, with old outcomes counting less and less",
	Options: []sdk.Option{
		{
			Name: "discount", Default: 0.0, Min: new(0.0), Max: new(1.0),
			Help: "the weight kept each round; 0 is 1 − 1/(4√horizon)",
		},
		{
			Name: "xi", Default: 0.5, Min: new(0.0),
			Help: "ξ, the factor under the bonus's root; cucb has 1.5",
		},
		sdk.Ties(),
		sdk.MaxWait(),
		sdk.SkipEnrolled(),
	},
	Light:  true,
	Roster: true,
	New:    newDUCB,
}

func main() { plugin.Serve() }
