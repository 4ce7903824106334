// Myopic plays the Markov arms that gain most by the next round.
package main

import (
	"cobrah/markov"
	"cobrah/plugins/internal/restless"
	"cobrah/sdk"
)

func newMyopic(run *sdk.Run) sdk.Policy {
	policy, _ := restless.ByState(run, func(arm *markov.Arm) ([]float64, error) { return arm.MyopicGains(), nil })
	return policy
}

func main() {
	sdk.PolicyPlugin{
		Name: "myopic", Version: sdk.Version, Light: true,
		Help:    "the Markov arms to which a play adds most, in this round and the next",
		Options: []sdk.Option{restless.SpendAll(false), sdk.Ties()},
		Models:  restless.Told, Objectives: []string{"total"},
		New: newMyopic,
	}.Serve()
}
