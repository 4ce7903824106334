// Whittle is the index policy of Whittle (1988). A state's index is the price of a play at which playing and resting
// there are equally good, and the arms with the highest are played. The method is [cobrah/markov.Arm.Indices].
package main

import (
	"cobrah/markov"
	"cobrah/plugins/internal/restless"
	"cobrah/sdk"
)

func newWhittle(run *sdk.Run) sdk.Policy {
	discount := run.Options.Float("discount")
	indices := func(arm *markov.Arm) ([]float64, error) { return arm.Indices(discount) }
	policy, err := restless.RankByState(run, indices)
	if err != nil {
		run.Fail("whittle has no index for %v. The policy lp-update needs none", err)
	}
	return policy
}

var plugin = sdk.PolicyPlugin{
	Name:       "whittle",
	Version:    sdk.Version,
	Help:       "the Markov arms with the highest Whittle indices",
	Options:    []sdk.Option{restless.Discount(1), restless.SpendAll(false), sdk.Ties(), sdk.MaxWait()},
	Models:     restless.ToldModels,
	Objectives: []string{"total"},
	Roster:     true,
	New:        newWhittle,
}

func main() { plugin.Serve() }
