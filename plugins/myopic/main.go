// Myopic chooses the plays of Markov arms that add most, in this round and in the next at rest. With the rewards r
// and the transitions P of a rest (0) and a play (a), the play's gain in each state is
//
//	rₐ − r₀ + (Pₐ − P₀)·r₀
package main

import (
	"cobrah/markov"
	"cobrah/plugins/internal/restless"
	"cobrah/sdk"
)

func newMyopic(run *sdk.Run) sdk.Chooser {
	cohort := restless.NewCohort(run)
	gains := cohort.GainScorer((*markov.ActionArm).MyopicGains)
	return restless.NewKnapsack(run, cohort, func(int) [][]float64 { return gains() })
}

var plugin = sdk.PolicyPlugin{
	Name:       "myopic",
	Version:    sdk.Version,
	Help:       "the Markov arms to which a play adds most, in this round and the next",
	Options:    []sdk.Option{restless.SpendAll(false), sdk.Ties(), sdk.MaxWait()},
	Models:     restless.ToldModels,
	Objectives: []string{"total"},
	Light:      true,
	Roster:     true,
	NewChooser: newMyopic,
}

func main() { plugin.Serve() }
