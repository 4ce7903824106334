// Swucb is combinatorial UCB over a sliding window (Chen, Wang, Zhao and Zheng, 2021). With the horizon T, it plays
// the arms with the highest
//
//	min(1, mean + √(3 ln T / 2n))
//
// where an arm has been played n times within the window, with that mean outcome. An arm with n = 0 scores 1.
// The bonus is sized for outcomes from 0 to 1, so they are scaled by the range that the environment tells.
package main

import (
	"math"

	"cobrah/plugins/internal/baseline"
	"cobrah/sdk"
)

type swucb struct {
	*sdk.Run
	scale         *baseline.UnitScale
	window        int
	recent        [][]sdk.Outcome // the played outcomes of each round in the window, the oldest first
	plays, totals []float64       // within the window
	scores        []float64
}

func newSWUCB(run *sdk.Run) sdk.Policy {
	window := run.Options.Int("window")
	if window == 0 {
		armsPerPlay := float64(run.Arms) / float64(run.Budget)
		window = max(1, int(math.Round(math.Cbrt(armsPerPlay))))
	}
	return &swucb{
		Run:    run,
		scale:  baseline.NewUnitScale(run),
		window: window,
		plays:  make([]float64, run.Arms),
		totals: make([]float64, run.Arms),
		scores: make([]float64, run.Arms),
	}
}

func (p *swucb) Scores(int) []float64 {
	width := 1.5 * math.Log(float64(p.Horizon))
	for arm, n := range p.plays {
		p.scores[arm] = 1
		if n > 0 {
			p.scores[arm] = min(1, p.totals[arm]/n+math.Sqrt(width/n))
		}
	}
	return p.scores
}

func (p *swucb) Select(t int) []int { return p.Top(p.Scores(t)) }

func (p *swucb) Observe(round sdk.Round) {
	var played []sdk.Outcome
	if len(p.recent) == p.window {
		oldest := p.recent[0]
		p.recent = p.recent[1:]
		for _, outcome := range oldest {
			p.plays[outcome.Arm]--
			p.totals[outcome.Arm] -= outcome.Value
		}
		played = oldest[:0] // its memory serves for the new round
	}

	for _, outcome := range round.Outcomes {
		if outcome.Played {
			outcome.Value = p.scale.Of(outcome.Value)
			p.plays[outcome.Arm]++
			p.totals[outcome.Arm] += outcome.Value
			played = append(played, outcome)
		}
	}
	p.recent = append(p.recent, played)
}

var plugin = sdk.PolicyPlugin{
	Name:    "swucb",
	Version: sdk.Version,
	Help:    "sliding-window UCB: as cucb, over the last few rounds only",
	Options: []sdk.Option{
		{
			Name: "window", Default: 0, Min: new(0.0),
			Help: "rounds remembered; 0 is the paper's, the cube root of arms / budget",
		},
		sdk.Ties(),
		sdk.MaxWait(),
		sdk.SkipEnrolled(),
	},
	Light:  true,
	Roster: true,
	New:    newSWUCB,
}

func main() { plugin.Serve() }
