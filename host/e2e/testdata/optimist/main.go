// Optimist is sdk/python/examples/optimist.py in Go.
package main

import (
	"slices"

	"cobrah/sdk"
)

const headStart = 2

type optimist struct {
	*sdk.Run
	plays, total [][]float64 // by action, then arm
}

func newOptimist(run *sdk.Run) sdk.Chooser {
	o := &optimist{Run: run}
	for range run.Actions {
		o.plays = append(o.plays, slices.Repeat([]float64{headStart}, run.Arms))
		o.total = append(o.total, slices.Repeat([]float64{headStart}, run.Arms))
	}
	return o
}

func (o *optimist) Gains(int) [][]float64 {
	gains := make([][]float64, len(o.Actions))
	for action := 1; action < len(gains); action++ {
		for arm, plays := range o.plays[action] {
			gains[action] = append(gains[action], o.total[action][arm]/plays)
		}
	}
	return gains
}

func (o *optimist) Choose(t int) sdk.Choice { return o.Best(o.Gains(t)) }

func (o *optimist) Observe(round sdk.Round) {
	for _, outcome := range round.Outcomes {
		action := o.Action(outcome.Arm)
		o.plays[action][outcome.Arm]++
		o.total[action][outcome.Arm] += outcome.Value
	}
}

func main() {
	sdk.PolicyPlugin{Name: "optimist-go", Options: []sdk.Option{sdk.Ties()}, NewChooser: newOptimist}.Serve()
}
