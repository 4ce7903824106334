// Lp-update solves the budget's relaxation anew in each round, from the states that
// the arms are then in, and follows its first step (Gast, Gaujal and Yan, 2023).
package main

import (
	"cobrah/plugins/internal/restless"
	"cobrah/sdk"
)

func newLPUpdate(run *sdk.Run) sdk.Policy {
	cohort := restless.Cohort(run)
	planner := cohort.Planner(run.Budget, run.Horizon, run.Options.Int("window"))
	var scores []float64
	planned := 0 // the round that scores are for
	return restless.Ranked{Run: run, Cohort: cohort, Score: func(t int) []float64 {
		if t != planned {
			scores, planned = planner.Scores(run.Horizon-t+1), t
		}
		return scores
	}}
}

func main() {
	sdk.PolicyPlugin{
		Name: "lp-update", Version: sdk.Version,
		Help: "plans anew each round on the linear programme of Markov arms; it needs no index",
		Options: []sdk.Option{
			{Name: "window", Default: 10, Min: new(1.0), Max: new(10000.0), Help: "how many rounds ahead have a price of their own"},
			sdk.Ties(),
		},
		Models: restless.Told, Objectives: []string{"total"},
		New: newLPUpdate,
	}.Serve()
}
