package rogue

import (
	"math"
	"slices"

	"cobrah/internal/top"
)

// Estimator follows a cohort round by round and gives each arm's upper
// confidence bound for the coming round. It is not safe for concurrent use.
type Estimator struct {
	solver
	brackets    []Interval
	lows, highs []float64
	open        []int
	selector    top.Selector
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

// NewEstimator returns the fast solver, for Bernoulli outcomes. Its bounds are
// within 1e-3 of the plain solver's. Once an arm has forgotten its first state,
// its cost a round does not grow.
func NewEstimator(arms []Arm, radius Radius) *Estimator {
	return &Estimator{solver: newFastSolver(arms, radius)}
}

// NewPlainEstimator returns the plain solver, for any models. A bound costs some
// thousands of simulations of the arm's whole history.
func NewPlainEstimator(models []Model, radius Radius) *Estimator {
	histories := make([]history, len(models))
	for i, model := range models {
		histories[i].model = model
	}
	return &Estimator{solver: plainSolver{histories, radius}}
}

// Observe records an arm's outcome in the coming round. Call Advance before
// asking for a bound again.
func (e *Estimator) Observe(arm int, outcome float64) { e.observe(arm, outcome) }

// Advance ends the round, in which the given arms were played.
func (e *Estimator) Advance(played []int) { e.advance(played) }

// Restart forgets all of an arm's past, so that the coming round is its first.
func (e *Estimator) Restart(arm int) { e.restart(arm) }

// UpperBound returns g^UCB: the largest mean that the arm can have in the coming
// round, over all θ and first states in its confidence region. With no outcome
// observed, the region is the whole box.
func (e *Estimator) UpperBound(arm int) float64 {
	for {
		if bound := e.narrow(arm); bound.Width() == 0 {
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
			arm, in, out := open[i], top.Count(b.Min > ceiling), top.Count(b.Max < floor)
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

// plainSolver is a history for each arm.
type plainSolver struct {
	histories []history
	radius    Radius
}

func (p plainSolver) observe(arm int, outcome float64) { p.histories[arm].observe(outcome) }

func (p plainSolver) advance(played []int) {
	for arm := range p.histories {
		p.histories[arm].played = append(p.histories[arm].played, false)
	}
	for _, arm := range played {
		own := p.histories[arm].played
		own[len(own)-1] = true
	}
}

func (p plainSolver) restart(arm int) {
	h := &p.histories[arm]
	*h = history{model: h.model, missed: h.missed + len(h.played)}
}

func (plainSolver) bracket(_ []int, out []Interval) {
	for i := range out {
		out[i] = Interval{math.Inf(-1), math.Inf(1)}
	}
}

func (p plainSolver) narrow(arm int) Interval {
	bound := p.histories[arm].upperBound(p.radius)
	if math.IsNaN(bound) || math.IsInf(bound, 0) {
		panic("rogue: the model gave a mean that is not finite")
	}
	return Interval{bound, bound}
}

func (plainSolver) toMean(value float64) float64 { return value }
