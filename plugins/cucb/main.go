// Cucb is the combinatorial UCB policy of Chen, Wang and Yuan (2013).
package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/sdk"
)

type cucb struct {
	*sdk.Run
	exploration                       float64
	plays, total, mean, spread, index []float64
}

func newCUCB(run *sdk.Run) sdk.Policy {
	column := func(value float64) []float64 { return slices.Repeat([]float64{value}, run.Arms) }
	return &cucb{run, run.Options.Float("exploration"), column(0), column(0), column(math.Inf(1)), column(0), column(0)}
}

// Scores is mean + exploration·√(1.5 ln t)·√(1/n), and ∞ for an arm never played.
func (c *cucb) Scores(t int) []float64 {
	return floats.AddScaledTo(c.index, c.mean, c.exploration*math.Sqrt(1.5*math.Log(float64(t))), c.spread)
}

func (c *cucb) Select(t int) []int { return c.Top(c.Scores(t)) }

func (c *cucb) Observe(round sdk.Round) {
	for _, o := range round.Outcomes {
		if arm := o.Arm; o.Played {
			c.plays[arm]++
			c.total[arm] += o.Value
			c.mean[arm], c.spread[arm] = c.total[arm]/c.plays[arm], math.Sqrt(1/c.plays[arm])
		}
	}
}

func main() {
	sdk.PolicyPlugin{
		Name: "cucb", Version: sdk.Version, Light: true, Roster: true,
		Help: "combinatorial UCB: each arm's mean plus a bonus, as if arms never changed",
		Options: []sdk.Option{
			{Name: "exploration", Default: 1.0, Min: new(0.0), Max: new(1e6), Help: "a factor on the bonus"},
			sdk.Ties(), sdk.SkipEnrolled(),
		},
		New: newCUCB,
	}.Serve()
}
