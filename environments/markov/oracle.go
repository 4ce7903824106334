package markov

import (
	"slices"

	"cobrah/internal/topk"
	model "cobrah/markov"
)

// oracle plays the highest scores that are not negative.
type oracle struct {
	*model.Cohort
	scores   func(left int) []float64
	selector topk.Selector
}

func newOracle(cohort *model.Cohort, budget, horizon int) *oracle {
	indices, err := cohort.Scorer(func(arm *model.Arm) ([]float64, error) { return arm.Indices(1) })
	if err != nil {
		return &oracle{Cohort: cohort, scores: cohort.Planner(budget, horizon, 1).Scores}
	}
	return &oracle{Cohort: cohort, scores: func(int) []float64 { return indices() }}
}

func (o *oracle) choose(budget, left int) []int {
	scores := o.scores(left)
	return slices.DeleteFunc(o.selector.Select(scores, budget, nil), func(arm int) bool { return scores[arm] < 0 })
}
