package markov

import (
	"slices"

	"cobrah/internal/topk"
	model "cobrah/markov"
)

// oracle plays the highest scores that are not negative. They are the Whittle indices for average reward or, if some
// arm has none, the linear programme's fixed priorities.
type oracle struct {
	cohort   *model.Cohort
	scores   func(roundsLeft int) []float64
	selector topk.Selector
}

func newOracle(cohort *model.Cohort, budget, horizon int) *oracle {
	averageIndices := func(arm *model.Arm) ([]float64, error) { return arm.Indices(1) }
	indices, err := cohort.Scorer(averageIndices)
	if err != nil {
		const window = 1 // which gives fixed priorities
		return &oracle{cohort: cohort, scores: cohort.Planner(budget, horizon, window).Scores}
	}
	return &oracle{cohort: cohort, scores: func(int) []float64 { return indices() }}
}

func (o *oracle) choose(budget, roundsLeft int) []int {
	scores := o.scores(roundsLeft)
	highest := o.selector.Select(scores, budget, nil)
	return slices.DeleteFunc(highest, func(arm int) bool { return scores[arm] < 0 })
}
