// Hawkins is the Lagrange policy of Hawkins (2003), as Killian, Biswas, Shah and Tambe (2021) use it for several
// kinds of play. Let V(s, λ) be an arm's best value with the discount γ, if each unit of cost is charged λ.
// With the budget C, and arm i in the state sᵢ, each round takes the price
//
//	λ* = argmin over λ ≥ 0 of  λ·C/(1 − γ) + Σᵢ Vᵢ(sᵢ, λ)
//
// and then the actions within the budget with the greatest
//
//	Σᵢ [rᵢ(sᵢ, aᵢ) + γ·Σⱼ Pᵢ(j | sᵢ, aᵢ)·Vᵢ(j, λ*)]
//
// The values come from [cobrah/markov.Lagrangian].
package main

import (
	"cobrah/plugins/internal/restless"
	"cobrah/sdk"
)

func newHawkins(run *sdk.Run) sdk.Chooser {
	cohort := restless.NewCohort(run)
	lagrangian := cohort.Lagrangian(run.Budget, run.Options.Float("discount"))
	gains := func(int) [][]float64 {
		price := lagrangian.BestPrice()
		return lagrangian.Gains(price)
	}
	return restless.NewKnapsack(run, cohort, gains)
}

var plugin = sdk.PolicyPlugin{
	Name:       "hawkins",
	Version:    sdk.Version,
	Help:       "Hawkins's policy for Markov arms: one price for the budget, and the plays that gain most at it",
	Options:    []sdk.Option{restless.StrictDiscount(), restless.SpendAll(false), sdk.Ties(), sdk.MaxWait()},
	Models:     restless.ToldModels,
	Objectives: []string{"total"},
	Roster:     true,
	NewChooser: newHawkins,
}

func main() { plugin.Serve() }
