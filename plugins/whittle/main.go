// Whittle is the index policy of Whittle (1988).
package main

import (
	"cobrah/markov"
	"cobrah/plugins/internal/restless"
	"cobrah/sdk"
)

func newWhittle(run *sdk.Run) sdk.Policy {
	policy, err := restless.ByState(run, func(arm *markov.Arm) ([]float64, error) { return arm.Indices(run.Options.Float("discount")) })
	if err != nil {
		run.Fail("whittle has no index for %v. The policy lp-update needs none", err)
	}
	return policy
}

func main() {
	sdk.PolicyPlugin{
		Name: "whittle", Version: sdk.Version,
		Help:    "the Markov arms with the highest Whittle indices",
		Options: []sdk.Option{restless.Discount(1), restless.SpendAll(false), sdk.Ties()},
		Models:  restless.Told, Objectives: []string{"total"},
		New: newWhittle,
	}.Serve()
}
