package rogue

import (
	"cobrah/rogue/internal/fast"
	"cobrah/rogue/internal/plain"
	"cobrah/rogue/internal/problem"
	"cobrah/rogue/internal/warm"
)

// Estimator follows a cohort round by round and gives each arm's upper
// confidence bound for the coming round. It is not safe for concurrent use.
type Estimator struct {
	solver solver
	ranker ranker
	plain  *plainSolver // nil unless UpperBound is to ask it
}

// solver is the fast or the warm one. It finds bounds on a scale of its own, which ToMean maps to means in order.
type solver interface {
	Observe(arm int, outcome float64)
	Advance(played []int)
	Restart(arm int)
	// Bracket gives, with next to no work, an interval around each arm's bound.
	Bracket(arms []int, out []problem.Interval)
	// Narrow works on one bound. A few calls make its interval a point.
	Narrow(arm int) problem.Interval
	ToMean(bound float64) float64
}

// plainSolver is the plain solver for a cohort.
type plainSolver struct {
	problem.Histories
	arms   []plain.Solver
	radius problem.Radius
}

// NewEstimator returns an estimator for arms with Bernoulli outcomes. Once an arm has
// forgotten its first state, its cost a round does not grow.
func NewEstimator(arms []Arm, radius Radius) *Estimator {
	parameters := make([]fast.Parameters, len(arms))
	for i := range arms {
		parameters[i] = arms[i].forFastSolver()
	}
	return &Estimator{solver: fast.New(parameters, problem.Radius(radius))}
}

// NewModelEstimator returns an estimator for any models. An arm whose mean is seen to jump
// with θ or the first state is left to the plain solver. The cost a round grows with the rounds so far,
// unless all are from [Arm.Model] with [Bernoulli] or [Gaussian] outcomes.
func NewModelEstimator(models []Model, radius Radius) *Estimator {
	parameters := make([]fast.Parameters, len(models))
	for i, model := range models {
		var suited bool
		parameters[i], suited = fastParameters(model)
		if !suited {
			return &Estimator{solver: warm.New(newHistories(models), problem.Radius(radius))}
		}
	}
	return &Estimator{solver: fast.New(parameters, problem.Radius(radius))}
}

// NewPlainEstimator is [NewModelEstimator], except that UpperBound asks the plain solver, which
// is the check on the others. Its bound costs some thousands of simulations of the arm's history.
func NewPlainEstimator(models []Model, radius Radius) *Estimator {
	e := NewModelEstimator(models, radius)
	e.plain = &plainSolver{
		Histories: newHistories(models),
		arms:      make([]plain.Solver, len(models)),
		radius:    problem.Radius(radius),
	}
	return e
}

// Observe records an arm's outcome in the coming round. Call Advance before
// asking for a bound again.
func (e *Estimator) Observe(arm int, outcome float64) {
	e.solver.Observe(arm, outcome)
	if e.plain != nil {
		e.plain.Observe(arm, outcome)
	}
}

// Advance ends the round, in which the given arms were played.
func (e *Estimator) Advance(played []int) {
	e.solver.Advance(played)
	if e.plain != nil {
		e.plain.Advance(played)
	}
}

// Restart forgets all of an arm's past, so that the coming round is its first.
func (e *Estimator) Restart(arm int) {
	e.solver.Restart(arm)
	if e.plain != nil {
		e.plain.Restart(arm)
		e.plain.arms[arm] = plain.Solver{}
	}
}

// UpperBound returns g^UCB: the largest mean that the arm can have in the coming
// round, over all θ and first states in its confidence region. With no outcome
// observed, the region is the whole box.
func (e *Estimator) UpperBound(arm int) float64 {
	if e.plain != nil {
		return e.plain.arms[arm].UpperBound(&e.plain.Histories[arm], e.plain.radius)
	}
	for {
		bracket := narrow(e.solver, arm)
		if bracket.Width() == 0 {
			return e.solver.ToMean(bracket.Min)
		}
	}
}

// Rank sets scores[arm] for each candidate so that the k highest, and the ties
// among them, are those of the upper bounds. It solves only where the order is
// in doubt: an arm that is surely in scores +∞, and one surely out −∞.
func (e *Estimator) Rank(scores []float64, candidates []int, k int) {
	e.ranker.rank(e.solver, scores, candidates, k)
}
