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
	back   float64
}

func (r *roundRobin) Scores(int) []float64 { return r.scores }

func (r *roundRobin) Select(int) []int { return r.Top(r.scores) }

func (r *roundRobin) Observe(round sdk.Round) {
	// Those played keep their order among themselves. Where they had none, the option ties gives it.
	played := slices.Clone(round.Played)
	if r.Options["ties"] != "first" {
		r.Rand.Shuffle(len(played), func(i, j int) { played[i], played[j] = played[j], played[i] })
	}
	slices.SortStableFunc(played, func(a, b int) int { return cmp.Compare(r.scores[b], r.scores[a]) })
	for _, arm := range played {
		r.back--
		r.scores[arm] = r.back
	}
}

func main() {
	sdk.PolicyPlugin{
		Name: "round-robin", Version: sdk.Version, Light: true, Roster: true,
		Help:    "every arm in turn: those that have waited longest",
		Options: []sdk.Option{sdk.Ties(), sdk.SkipEnrolled()},
		New:     func(run *sdk.Run) sdk.Policy { return &roundRobin{Run: run, scores: make([]float64, run.Arms)} },
	}.Serve()
}
