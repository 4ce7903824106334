// Round-robin plays the arms in turn.
package main

import (
	"cmp"
	"slices"

	"cobrah/sdk"
)

// roundRobin is a queue: a played arm goes to the back, and the front scores highest.
type roundRobin struct {
	*sdk.Run
	scores []float64
	back   float64 // the score of the arm at the back
}

func newRoundRobin(run *sdk.Run) sdk.Policy {
	return &roundRobin{Run: run, scores: make([]float64, run.Arms)}
}

func (p *roundRobin) Scores(int) []float64 { return p.scores }

func (p *roundRobin) Select(int) []int { return p.Top(p.scores) }

func (p *roundRobin) Observe(round sdk.Round) {
	// Those played keep their order among themselves. Where they had none, the option ties gives it.
	played := slices.Clone(round.Played)
	if p.Options.Text("ties") == "random" {
		p.Rand.Shuffle(len(played), func(i, j int) { played[i], played[j] = played[j], played[i] })
	}
	frontFirst := func(a, b int) int { return cmp.Compare(p.scores[b], p.scores[a]) }
	slices.SortStableFunc(played, frontFirst)

	for _, arm := range played {
		p.back--
		p.scores[arm] = p.back
	}
}

var plugin = sdk.PolicyPlugin{
	Name:    "round-robin",
	Version: sdk.Version,
	Help:    "every arm in turn: those that have waited longest",
	Options: []sdk.Option{sdk.Ties(), sdk.MaxWait(), sdk.SkipEnrolled()},
	Light:   true,
	Roster:  true,
	New:     newRoundRobin,
}

func main() { plugin.Serve() }
