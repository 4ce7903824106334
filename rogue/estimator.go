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

// solver is the fast solver or the warm one. It finds bounds on a scale of its own, which ToMean turns into means
// without changing their order. A bracket is an interval that holds an arm's bound.
type solver interface {
	Observe(arm int, outcome float64)
	Advance(played []int)
	Restart(arm int)
	// Bracket gives, with next to no work, an interval around each arm's bound.
	Bracket(arms []int, out []problem.Interval)
	// Narrow returns a narrower bracket for one arm. After a few calls the bracket is a point.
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

// Radius sizes the confidence region. Given n outcomes, the region for round t
// holds each (θ, x₀) of the box whose trajectory KL divergence D from the
// maximum-likelihood estimate has D/n ≤ Exploration · radius.
//
// The tuned radius (Algorithms 3 and 4) is √(min(η/4, V) · ln t / n). V is the
// delta-method variance of D over θ alone: (∂D/∂θ̂)² / (n·I), where I is the
// Fisher information. For an Arm, V = (Σ(g − ĝ))² / (n·Σ ĝ(1 − ĝ)).
//
// The theoretical radius (Algorithms 1 and 2) is B(t⁻⁴) · √(4 ln t / n).
type Radius struct {
	Exploration float64
	Eta         float64 // η, for the tuned radius
	Theory      bool
	// For the theoretical radius: the Lipschitz constant of the log-likelihood
	// ratio in the outcome, and the outcome's sub-Gaussian parameter.
	Lp, Sigma float64
}

// The solvers cannot import this package, so the functions below turn its types into theirs.

// forFastSolver returns the arm with Bernoulli outcomes.
func (a *Arm) forFastSolver() fast.Parameters {
	return fast.Parameters{
		B:         fast.Dynamics{Decay: a.D1, RestDrift: a.K1, PlayedDrift: a.K1 + a.Q1},
		A:         fast.Dynamics{Decay: a.D2, RestDrift: a.K2, PlayedDrift: a.K2 + a.Q2},
		Steepness: a.Steepness,
		Theta:     problem.Interval(a.Theta),
		B0:        problem.Interval(a.B0),
		A0:        problem.Interval(a.A0),
	}
}

// fastParameters returns a model as the fast solver takes it, and whether that solver suits it.
func fastParameters(model Model) (parameters fast.Parameters, suited bool) {
	m, isArm := model.(*armModel)
	if !isArm {
		return parameters, false
	}
	parameters = m.arm.forFastSolver()
	switch d := m.Distribution.(type) {
	case Bernoulli:
		return parameters, true
	case Gaussian:
		parameters.Sigma = d.Sigma
		return parameters, d.Sigma > 0
	}
	return parameters, false
}

// newHistories returns an empty history for each model.
func newHistories(models []Model) problem.Histories {
	histories := make(problem.Histories, len(models))
	for i, model := range models {
		histories[i].Model = model
		histories[i].Box = func() []problem.Interval { return boxOf(model) }
	}
	return histories
}

func boxOf(model Model) (box []problem.Interval) {
	for _, side := range model.Box() {
		box = append(box, problem.Interval(side))
	}
	return box
}
