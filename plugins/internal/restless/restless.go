// Package restless is what the policies for Markov arms share. It needs only the public packages.
//
// A policy that knows a single play scores every arm and plays the highest scores. If it is told the transitions it is
// a [Ranking], and if it learns them it embeds a [Learner]. A policy that chooses among several actions works out what
// each gains, and takes the best within the budget. It is a [Knapsack], or it embeds [Moves] to learn from.
package restless

import (
	"slices"

	"cobrah/sdk"
)

var (
	// ToldModels are the models that suit a policy which needs the transitions.
	ToldModels = []string{"markov"}
	// AllModels are those that suit a policy which ignores them.
	AllModels = []string{"markov", "markov-hidden"}
)

// SpendAll declares the option spend_all, with a default.
func SpendAll(byDefault bool) sdk.Option {
	return sdk.Option{
		Name: "spend_all", Default: byDefault,
		Help: "use the whole budget, even on arms whose score is negative",
	}
}

// Discount declares the option discount, with a default.
func Discount(byDefault float64) sdk.Option {
	return sdk.Option{
		Name: "discount", Default: byDefault, Min: new(0.0), Max: new(1.0),
		Help: "the weight of a round against the one before; 1 is average reward",
	}
}

// StrictDiscount declares the option discount for a policy that needs it below 1. Its default is that of Killian,
// Biswas, Shah and Tambe (2021).
func StrictDiscount() sdk.Option {
	return sdk.Option{
		Name: "discount", Default: 0.95, Min: new(0.0), Max: new(0.9999),
		Help: "the weight of a round against the one before",
	}
}

// choose returns the arms with the highest scores, but none that is negative unless spend_all is declared and set.
func choose(run *sdk.Run, scores []float64) []int {
	chosen := run.Top(scores)
	if run.Options["spend_all"] == true {
		return chosen
	}
	return slices.DeleteFunc(chosen, func(arm int) bool { return scores[arm] < 0 })
}

// requireChains ends a run whose environment names a Markov model, but does not tell what that promises.
func requireChains(run *sdk.Run) {
	if run.ActionChains == nil {
		run.Fail("the environment has the model %s, but gives no chains and states", run.Model)
	}
	if run.Model == "markov" && run.ActionChains[0].Transitions == nil {
		run.Fail("the environment has the model markov, but its chains have no transitions; that is markov-hidden")
	}
}
