// Lp-update solves the budget's relaxation anew in each round, from the states that
// the arms are then in, and follows its first step (Gast, Gaujal and Yan, 2023).
// The method is [cobrah/markov.Planner].
package main

import (
	"cobrah/plugins/internal/restless"
	"cobrah/sdk"
)

func newLPUpdate(run *sdk.Run) sdk.Chooser {
	cohort := restless.NewCohort(run)
	planner := cohort.Planner(run.Budget, run.Horizon, run.Options.Int("window"))
	gains := func(t int) [][]float64 { return planner.Gains(run.Horizon - t + 1) }
	return restless.NewKnapsack(run, cohort, gains)
}

var plugin = sdk.PolicyPlugin{
	Name:    "lp-update",
	Version: sdk.Version,
	Help:    "plans anew each round on the linear programme of Markov arms; it needs no index",
	Options: []sdk.Option{
		{
			Name: "window", Default: 10, Min: new(1.0), Max: new(10000.0),
			Help: "how many rounds ahead have a price of their own",
		},
		sdk.Ties(),
		sdk.MaxWait(),
	},
	Models:     restless.ToldModels,
	Objectives: []string{"total"},
	Roster:     true,
	NewChooser: newLPUpdate,
}

func main() { plugin.Serve() }
