// This policy plays the arms that have done well and have had a rest.
package main

import (
	"math"

	"cobrah/sdk"
)

type rested struct {
	*sdk.Run
	plays, total []float64
	lastPlayed   []int
}

func newRested(run *sdk.Run) sdk.Policy {
	return &rested{
		Run:        run,
		plays:      make([]float64, run.Arms),
		total:      make([]float64, run.Arms),
		lastPlayed: make([]int, run.Arms),
	}
}

// headStart is the successes that each arm is credited with, so that arms with few plays look good and get tried.
const headStart = 3

// Scores is each arm's optimistic mean, less what is left of its fatigue.
func (r *rested) Scores(t int) []float64 {
	scores := make([]float64, r.Arms)
	for arm := range scores {
		mean := (r.total[arm] + headStart) / (r.plays[arm] + headStart)
		fatigue := math.Pow(r.Options.Float("fatigue"), float64(t-r.lastPlayed[arm]))
		scores[arm] = mean * (1 - fatigue)
	}
	return scores
}

func (r *rested) Select(t int) []int { return r.Top(r.Scores(t)) }

func (r *rested) Observe(round sdk.Round) {
	for _, arm := range round.Played {
		r.lastPlayed[arm] = round.T
	}
	for _, o := range round.Outcomes {
		r.plays[o.Arm]++
		r.total[o.Arm] += o.Value
	}
}

func main() {
	sdk.PolicyPlugin{
		Name: "my-policy", Version: "0.1.0", Help: "plays the arms that have done well and have had a rest",
		Options: []sdk.Option{
			{
				Name: "fatigue", Default: 0.3, Min: new(0.0), Max: new(1.0),
				Help: "the share of fatigue that outlasts a round",
			},
			sdk.Ties(),
		},
		New: newRested,
	}.Serve()
}
