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
	return &rested{run, make([]float64, run.Arms), make([]float64, run.Arms), make([]int, run.Arms)}
}

// Scores is each arm's hopeful mean, less what is left of its fatigue.
func (r *rested) Scores(t int) []float64 {
	scores := make([]float64, r.Arms)
	for arm := range scores {
		mean := (r.total[arm] + 3) / (r.plays[arm] + 3)
		scores[arm] = mean * (1 - math.Pow(r.Options.Float("fatigue"), float64(t-r.lastPlayed[arm])))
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
			{Name: "fatigue", Default: 0.3, Min: new(0.0), Max: new(1.0), Help: "the share of fatigue that outlasts a round"},
			sdk.Ties(),
		},
		New: newRested,
	}.Serve()
}
