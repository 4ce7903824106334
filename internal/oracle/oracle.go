// Package oracle is the oracle of independent Markov arms. The environment markov has it, and the host supplies it
// to any other environment that asks.
package oracle

import "cobrah/markov"

// Gains returns the gains that the oracle's plays are chosen by, by action and arm, in the states that the cohort has
// followed the arms to. They are the Whittle indices for average reward or, where there are none, the linear
// programme's fixed priorities. Arms with several kinds of play have no indices.
func Gains(cohort *markov.Cohort, budget, horizon int) func(roundsLeft int) [][]float64 {
	averageIndices := func(arm *markov.Arm) ([]float64, error) { return arm.Indices(1) }
	indices, err := cohort.Scorer(averageIndices)
	if err != nil {
		const window = 1 // which gives fixed priorities
		return cohort.Planner(budget, horizon, window).Gains
	}
	return func(int) [][]float64 { return [][]float64{markov.Play: indices()} }
}

// Describe returns what reports say of the oracle, for a problem with some number of kinds of play.
func Describe(kindsOfPlay int) string {
	policy := "Whittle's policy on the true arms, or the linear programme's priorities if one of them has no index. "
	if kindsOfPlay > 1 {
		policy = "The affordable actions that gain most on the true arms, at the linear programme's steady price. "
	}
	return policy + "It sees the states that a policy sees, and follows its own trajectory."
}
