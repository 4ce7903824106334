package warm

import "math"

const (
	// noLimit stands for the infinite limit of an arm with no outcome.
	noLimit = 1e100
	// Where no move is feasible, a step matters if it removes one part in so many of the violation.
	restorationParts = 30
	// A violation of one part in so many of the region's size always counts as much as the tolerance.
	violationParts = 200
)

// sqpStep is the subproblem for the bound. Its objective is the mean in the coming round.
func (s *Solver) sqpStep(at *iterate, lobe float64, moves []interval, out *step) {
	if !at.summed {
		at.linearizeSum(&at.divergence, s.divergenceTerm)
		at.linearizeSum(&at.shift, s.shiftTerm)
		at.summed = true
	}
	at.linearizeComing(&s.mean)

	// The constraints are D − limit ≤ 0 and D ∓ κ·shift ≤ 0.
	outer := &s.outer
	outer.SetCopy(&at.divergence)
	outer.Value -= min(s.region.Limit, noLimit)
	inner := outer
	if s.region.HasLobes() {
		inner = &s.lobe
		inner.SetSum(1, &at.divergence, -lobe*s.region.Kappa, &at.shift)
	}

	s.program.Load(at.hessian, moves)
	multiplier := s.program.Maximize(s.mean.Gradient, inner, outer)
	*out = step{
		move:       append(out.move[:0], s.program.X...),
		value:      s.mean.Value,
		predicted:  s.mean.At(s.program.X),
		violation:  max(0, inner.Value, outer.Value),
		multiplier: multiplier,
	}

	tolerance := s.arm.tolerance
	if math.IsInf(multiplier, 1) { // the step only restores feasibility
		remaining := max(s.program.Quadratic(inner), s.program.Quadratic(outer))
		out.size = (1 - remaining/out.violation) * restorationParts * tolerance
		return
	}
	if out.violation > 0 { // even where the constraint costs nothing, only a point in the region proves its mean
		out.multiplier = max(multiplier, violationParts*tolerance/s.regionSize())
	}
	gainAlongEdge := out.predicted - out.value + multiplier*out.violation
	out.size = math.Abs(gainAlongEdge) + out.multiplier*out.violation
}

// divergenceTerm is an outcome's part in D.
func (s *Solver) divergenceTerm(k int, mean float64) float64 {
	return s.history.Model.KL(mean, s.arm.fitted[k])
}

// shiftTerm is an outcome's part in the shift.
func (s *Solver) shiftTerm(k int, mean float64) float64 {
	return s.arm.weights[k] * (mean - s.arm.fitted[k])
}
