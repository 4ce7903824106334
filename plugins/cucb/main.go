// Cucb is the combinatorial UCB policy of Chen, Wang and Yuan (2013).
package main

import (
	"math"

	"cobrah/sdk"
)

type cucb struct {
	*sdk.Run
	plays, total, index []float64
}

// Scores is mean + √(1.5 ln t / n), and ∞ for an arm never played.
func (c *cucb) Scores(t int) []float64 {
	width := 1.5 * math.Log(float64(t))
	for arm, n := range c.plays {
		if n == 0 {
			c.index[arm] = math.Inf(1)
		} else {
			c.index[arm] = c.total[arm]/n + math.Sqrt(width/n)
		}
	}
	return c.index
}

func (c *cucb) Select(t int) []int { return c.Top(c.Scores(t)) }

func (c *cucb) Observe(round sdk.Round) {
	for _, o := range round.Outcomes {
		if o.Played {
			c.plays[o.Arm]++
			c.total[o.Arm] += o.Value
		}
	}
}

func main() {
	sdk.PolicyPlugin{
		Name: "cucb", Version: sdk.Version,
		Help:    "combinatorial UCB: each arm's mean plus a bonus, as if arms never changed",
		Options: []sdk.Option{sdk.Ties(), sdk.SkipEnrolled()},
		New: func(run *sdk.Run) sdk.Policy {
			return &cucb{run, make([]float64, run.Arms), make([]float64, run.Arms), make([]float64, run.Arms)}
		},
	}.Serve()
}
