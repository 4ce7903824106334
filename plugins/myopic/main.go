// Myopic plays the Markov arms to which a play adds most, in this round and in the next at rest. With the rewards r
// and the transitions P of a rest (0) and a play (1), a state's score is
//
//	r₁ − r₀ + (P₁ − P₀)·r₀
package main

import (
	"cobrah/markov"
	"cobrah/plugins/internal/restless"
	"cobrah/sdk"
)

func newMyopic(run *sdk.Run) sdk.Policy {
	gains := func(arm *markov.Arm) ([]float64, error) { return arm.MyopicGains(), nil }
	policy, _ := restless.RankByState(run, gains) // it fails only if gains does
	return policy
}

func main() {
	sdk.PolicyPlugin{
		Name:       "myopic",
		Version:    sdk.Version,
		Help:       "the Markov arms to which a play adds most, in this round and the next",
		Options:    []sdk.Option{restless.SpendAll(false), sdk.Ties()},
		Models:     restless.ToldModels,
		Objectives: []string{"total"},
		Light:      true,
		Roster:     true,
		New:        newMyopic,
	}.Serve()
}
