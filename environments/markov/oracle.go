package markov

import model "cobrah/markov"

// oracle gives the gains that the oracle's plays are chosen by. They are the Whittle indices for average reward or,
// where there are none, the linear programme's fixed priorities. Arms with several kinds of play have no indices.
type oracle struct {
	cohort *model.Cohort
	gains  func(roundsLeft int) [][]float64
}

func newOracle(cohort *model.Cohort, budget, horizon int) *oracle {
	averageIndices := func(arm *model.Arm) ([]float64, error) { return arm.Indices(1) }
	indices, err := cohort.Scorer(averageIndices)
	if err != nil {
		const window = 1 // which gives fixed priorities
		return &oracle{cohort: cohort, gains: cohort.Planner(budget, horizon, window).Gains}
	}
	return &oracle{cohort: cohort, gains: func(int) [][]float64 { return [][]float64{model.Play: indices()} }}
}

// describeOracle returns what reports say of the oracle.
func describeOracle(p problem) string {
	policy := "Whittle's policy on the true arms, or the linear programme's priorities if one of them has no index. "
	if len(p.actions) > restAndPlay {
		policy = "The affordable actions that gain most on the true arms, at the linear programme's steady price. "
	}
	return policy + "It sees the states that a policy sees, and follows its own trajectory."
}
