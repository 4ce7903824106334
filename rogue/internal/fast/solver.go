package fast

import (
	"math"

	"cobrah/internal/numeric"
	"cobrah/rogue/internal/problem"
)

// Solver finds a cohort's bounds as logits, in three steps of rising cost:
//
//  1. Bracket widens the last result by what new outcomes and time can have done to it.
//  2. The first Narrow of a round finds the estimate, and brackets the bound by searches in θ alone.
//  3. The second searches the whole box.
//
// Step 2 leaves a wide bracket while the first state still counts, so it is skipped if step 3 is then as quick.
type Solver struct {
	arms   []armState
	radius problem.Radius
	round  int // the coming one, from 1
	logT   float64

	region region  // memory for Narrow
	moved  []track // memory for Advance
}

// New returns a solver for arms with no past.
func New(arms []Parameters, radius problem.Radius) *Solver {
	s := &Solver{arms: make([]armState, len(arms)), radius: radius, round: 1}
	grids := map[float64]*chebyshev{} // by steepness
	for i := range arms {
		steepness := arms[i].Steepness
		if grids[steepness] == nil {
			grids[steepness] = newChebyshev(steepness)
		}
		s.arms[i] = newArmState(newConstants(&arms[i]), grids[steepness])
	}
	return s
}

// Observe records an arm's outcome in the coming round.
func (s *Solver) Observe(arm int, outcome float64) {
	a := &s.arms[arm]
	a.add(&a.now, outcome)
	a.negligible = negligibleLogit(a.n) / a.steepness
	a.widen(outcome)
}

// Advance ends the round, in which the given arms were played. So that its loops branch
// predictably, it puts the played arms' new states aside, rests every arm, and then puts those back.
func (s *Solver) Advance(played []int) {
	s.moved = s.moved[:0]
	for i, arm := range played {
		a := &s.arms[arm]
		s.moved = append(s.moved, a.now)
		s.moved[i].b.step(a.b.Decay, a.b.PlayedDrift, a.negligible)
		s.moved[i].a.step(a.a.Decay, a.a.PlayedDrift, a.negligible)
	}

	for i := range s.arms {
		a := &s.arms[i]
		if a.now.forgotten() {
			a.now.b.restFlat(&a.b)
			a.now.a.restFlat(&a.a)
		} else {
			a.now.b.step(a.b.Decay, a.b.RestDrift, a.negligible)
			a.now.a.step(a.a.Decay, a.a.RestDrift, a.negligible)
		}
	}

	for i, arm := range played {
		s.arms[arm].now = s.moved[i]
	}
	s.round++
	s.logT = math.Log(float64(s.round))
}

// Restart forgets all of an arm's past.
func (s *Solver) Restart(arm int) {
	a := &s.arms[arm]
	*a = newArmState(a.constants, a.grid)
}

// Bracket gives, with next to no work, an interval around the bound of each of the arms.
func (s *Solver) Bracket(arms []int, out []problem.Interval) {
	for i, arm := range arms {
		out[i] = s.arms[arm].bracket(s.round, s.logT)
	}
}

// Narrow returns a narrower interval around an arm's bound. The second of a round is a point.
func (s *Solver) Narrow(arm int) problem.Interval {
	a := &s.arms[arm]
	known := a.bracket(s.round, s.logT)
	if known.Width() == 0 {
		return known
	}

	r := &s.region
	r.load(a)
	r.centre(a, a.estimate(&r.likelihood), s.radius, s.logT)
	switch {
	case a.narrowedIn == s.round:
		a.searchBox(r, a.box.clamp(a.feasible))
	case !a.now.forgotten() && r.suitsSQP():
		a.resetMargins(r, s.logT)
		a.searchBox(r, r.mle)
	default:
		a.searchTheta(r, s.logT)
	}
	a.narrowedIn = s.round
	return a.narrowed
}

// ToMean turns a logit into a mean.
func (*Solver) ToMean(logit float64) float64 { return numeric.Sigmoid(logit) }

// SolveAfresh returns an arm's bound without using or changing any earlier result. It is the check on the brackets.
func (s *Solver) SolveAfresh(arm int) float64 {
	a := &s.arms[arm]
	best := a.box.bestCorner()
	if a.n > 0 {
		var r region
		r.load(a)
		r.centre(a, r.maximum(point{}), s.radius, s.logT)
		best = r.highestPoint(&a.now, r.mle, r.mle)
	}
	return a.steepness * a.now.at(&best)
}

// Unfolded returns how many outcomes are kept one by one, over all arms. A solve's cost grows with them.
func (s *Solver) Unfolded() int {
	total := 0
	for i := range s.arms {
		total += len(s.arms[i].early)
	}
	return total
}
