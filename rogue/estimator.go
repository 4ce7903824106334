package rogue

import (
	"math"
	"slices"

	"cobrah/internal/indicator"
	"cobrah/internal/topk"
)

// Estimator follows a cohort round by round and gives each arm's upper
// confidence bound for the coming round. It is not safe for concurrent use.
type Estimator struct {
	solver
	plain  histories // nil unless the bounds are to be the plain solver's
	radius Radius

	brackets    []Interval
	lows, highs []float64
	open        []int
	selector    topk.Selector
}

// solver finds bounds on a scale of its own, which toMean maps to means in order.
type solver interface {
	observe(arm int, outcome float64)
	advance(played []int)
	restart(arm int)
	// bracket gives, with next to no work, an interval around each arm's bound.
	bracket(arms []int, out []Interval)
	// narrow works on one bound. A few calls make its interval a point.
	narrow(arm int) Interval
	toMean(value float64) float64
}

// NewEstimator returns an estimator for arms with Bernoulli outcomes. Once an arm has
// forgotten its first state, its cost a round does not grow.
func NewEstimator(arms []Arm, radius Radius) *Estimator {
	return &Estimator{solver: newFastSolver(arms, make([]family, len(arms)), radius)}
}

// NewModelEstimator returns an estimator for any models. An arm whose mean is seen to jump
// with θ or the first state is left to the plain solver. The cost a round grows with the rounds so far,
// unless all are from [Arm.Model] with [Bernoulli] or [Gaussian] outcomes.
func NewModelEstimator(models []Model, radius Radius) *Estimator {
	var arms []Arm
	var families []family
	for _, model := range models {
		if m, ok := model.(*armModel); ok {
			if f, ok := familyOf(m.Distribution); ok {
				arms, families = append(arms, m.arm), append(families, f)
			}
		}
	}
	if len(arms) == len(models) {
		return &Estimator{solver: newFastSolver(arms, families, radius)}
	}
	return &Estimator{solver: newWarmSolver(models, radius)}
}

// NewPlainEstimator is [NewModelEstimator], except that UpperBound asks the plain solver, which
// is the check on the others. Its bound costs some thousands of simulations of the arm's history.
func NewPlainEstimator(models []Model, radius Radius) *Estimator {
	e := NewModelEstimator(models, radius)
	e.plain, e.radius = newHistories(models), radius
	return e
}

// Observe records an arm's outcome in the coming round. Call Advance before
// asking for a bound again.
func (e *Estimator) Observe(arm int, outcome float64) {
	if e.observe(arm, outcome); e.plain != nil {
		e.plain.observe(arm, outcome)
	}
}

// Advance ends the round, in which the given arms were played.
func (e *Estimator) Advance(played []int) {
	if e.advance(played); e.plain != nil {
		e.plain.advance(played)
	}
}

// Restart forgets all of an arm's past, so that the coming round is its first.
func (e *Estimator) Restart(arm int) {
	if e.restart(arm); e.plain != nil {
		e.plain.restart(arm)
	}
}

// UpperBound returns g^UCB: the largest mean that the arm can have in the coming
// round, over all θ and first states in its confidence region. With no outcome
// observed, the region is the whole box.
func (e *Estimator) UpperBound(arm int) float64 {
	if e.plain != nil {
		return e.plain[arm].upperBound(e.radius)
	}
	for {
		bound := e.narrow(arm)
		if math.IsNaN(bound.Width()) {
			panic("rogue: a bound is NaN; an outcome or an arm's parameter is not finite")
		}
		if bound.Width() == 0 {
			return e.toMean(bound.Min)
		}
	}
}

// Rank sets scores[arm] for each candidate so that the k highest, and the ties
// among them, are those of the upper bounds. It solves only where the order is
// in doubt: an arm that is surely in scores +∞, and one surely out −∞.
func (e *Estimator) Rank(scores []float64, candidates []int, k int) {
	e.open = append(e.open[:0], candidates...)
	e.brackets = slices.Grow(e.brackets[:0], len(candidates))[:len(candidates)]
	open, brackets := e.open, e.brackets
	e.bracket(open, brackets)
	for k > 0 && k < len(open) {
		lows, highs := e.lows[:0], e.highs[:0]
		for _, b := range brackets {
			lows, highs = append(lows, b.Min), append(highs, b.Max)
		}
		e.lows, e.highs = lows, highs
		floor, ceiling := e.selector.Kth(lows, k), e.selector.Kth(highs, k+1)
		n, widest := 0, 0.0
		for i, b := range brackets { // written so as not to branch on who is in
			arm, in, out := open[i], indicator.Int(b.Min > ceiling), indicator.Int(b.Max < floor)
			scores[arm] = [...]float64{b.Min, math.Inf(1), math.Inf(-1)}[in+2*out]
			open[n], brackets[n] = arm, b
			n, k = n+1-in-out, k-in
		}
		for _, b := range brackets[:n] {
			widest = max(widest, b.Width())
		}
		if open, brackets = open[:n], brackets[:n]; widest == 0 {
			return
		}
		// The widest first: their answers often settle the others.
		for i, b := range brackets {
			if b.Width() >= 0.7*widest {
				brackets[i] = e.narrow(open[i])
			}
		}
	}
	for _, arm := range open {
		scores[arm] = math.Inf(k - 1) // all that are left are in, unless k is 0
	}
}
