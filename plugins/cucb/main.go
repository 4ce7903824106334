// Cucb is the combinatorial UCB policy of Chen, Wang and Yuan (2013). In round t it plays the arms with the highest
//
//	mean + exploration·√(3 ln t / 2n)
//
// where an arm has been played n times, with that mean outcome. An arm that has never been played comes first.
// The bonus is sized for outcomes from 0 to 1, so they are scaled by the range that the environment tells.
package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/plugins/internal/baseline"
	"cobrah/sdk"
)

// cucb keeps each arm's mean and √(1/n), so that a round's scores take no root or division for each arm.
type cucb struct {
	*sdk.Run
	scale         *baseline.UnitScale
	exploration   float64
	plays, totals []float64
	means         []float64 // +Inf before the first play
	spreads       []float64 // √(1/n)
	scores        []float64
}

func newCUCB(run *sdk.Run) sdk.Policy {
	return &cucb{
		Run:         run,
		scale:       baseline.NewUnitScale(run),
		exploration: run.Options.Float("exploration"),
		plays:       make([]float64, run.Arms),
		totals:      make([]float64, run.Arms),
		means:       slices.Repeat([]float64{math.Inf(1)}, run.Arms),
		spreads:     make([]float64, run.Arms),
		scores:      make([]float64, run.Arms),
	}
}

func (p *cucb) Scores(t int) []float64 {
	factor := p.exploration * math.Sqrt(1.5*math.Log(float64(t)))
	return floats.AddScaledTo(p.scores, p.means, factor, p.spreads)
}

func (p *cucb) Select(t int) []int { return p.Top(p.Scores(t)) }

func (p *cucb) Observe(round sdk.Round) {
	for _, outcome := range round.Outcomes {
		if !outcome.Played {
			continue
		}
		arm := outcome.Arm
		p.plays[arm]++
		p.totals[arm] += p.scale.Of(outcome.Value)
		p.means[arm] = p.totals[arm] / p.plays[arm]
		p.spreads[arm] = math.Sqrt(1 / p.plays[arm])
	}
}

var plugin = sdk.PolicyPlugin{
	Name:    "cucb",
	Version: sdk.Version,
	Help:    "combinatorial UCB: each arm's mean plus a bonus, as if arms never changed",
	Options: []sdk.Option{
		{Name: "exploration", Default: 1.0, Min: new(0.0), Max: new(1e6), Help: "a factor on the bonus"},
		sdk.Ties(),
		sdk.MaxWait(),
		sdk.SkipEnrolled(),
	},
	Light:  true,
	Roster: true,
	New:    newCUCB,
}

func main() { plugin.Serve() }
