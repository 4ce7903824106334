// Package restless is what the policies for Markov arms share. It needs only the public packages.
//
// A policy that knows a single play scores every arm and plays the highest scores. If it is told the transitions it is
// a [Ranking], and if it learns them it embeds a [Learner]. A policy that chooses among several actions works out what
// each gains, and takes the best within the budget. It is a [Knapsack], or it embeds [Moves] to learn from.
package restless

import (
	"math"
	"math/rand/v2"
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

// RequireChains ends a run whose environment names a Markov model, but does not tell what that promises.
func RequireChains(run *sdk.Run) {
	if run.ActionChains == nil {
		run.Fail("the environment has the model %s, but gives no chains and states", run.Model)
	}
	if run.Model == "markov" && run.ActionChains[0].Transitions == nil {
		run.Fail("the environment has the model markov, but its chains have no transitions; that is markov-hidden")
	}
}

// RoundAtRandom rounds each amount up or down, so that it is right in expectation, and their sum too is only rounded.
// It is Madow's (1949) systematic sampling in a random order: the amounts are laid end to end, and each
// gets the marks that fall on it, of marks one apart from a uniform start.
func RoundAtRandom(amounts []float64, rng *rand.Rand) []int {
	counts := make([]int, len(amounts))
	position := rng.Float64() // past the last mark
	for _, i := range rng.Perm(len(amounts)) {
		marks, rest := math.Modf(position + amounts[i])
		counts[i] = int(marks)
		position = rest
	}
	return counts
}

// AvailableArms returns the arms that may be chosen in the coming round, in rising order.
func AvailableArms(run *sdk.Run) (arms []int) {
	for arm := range run.Arms {
		if run.Available(arm) {
			arms = append(arms, arm)
		}
	}
	return arms
}
