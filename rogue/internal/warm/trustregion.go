package warm

import (
	"math"
	"slices"

	"cobrah/rogue/internal/problem"
)

const (
	maxIterations = 100
	leastRadius   = 1e-7 // as a share of the box's side

	// penaltyFactor sets the merit function's penalty, which must exceed the multiplier to be exact.
	penaltyFactor = 1.5
	// A step that a radius has cut short is taken even if it is so many times smaller than the tolerance.
	cutShortFactor = 100

	// A coordinate is blamed for a poor step unless its error is so many times smaller than the largest.
	blameFactor = 3
	// A step has overshot if the next would take back more than this share of it.
	overshoot = 0.5

	growth           = 2 // of a radius that has cut short a good step
	shrinkOnOvershot = 2 // the step's length over the new radius
	shrinkOnRejected = 3
)

// step is the solution of a subproblem. The objective is always maximised.
type step struct {
	move       []float64
	value      float64 // of the objective, before the step
	predicted  float64 // and after it, by the subproblem's model
	violation  float64 // of the constraints, before the step
	multiplier float64 // what a unit of violation is worth; +∞ if no move is feasible
	size       float64 // the most that the step changes a mean that matters; NaN if the model failed
}

// subproblem finds the step from an iterate, with each coordinate's move within an interval.
type subproblem func(at *iterate, lobe float64, moves []interval, out *step)

// betterThan compares the points from which two steps start, by the merit function value − penalty·violation.
func (s *step) betterThan(other *step) bool {
	gain := s.value - other.value
	harm := s.violation - other.violation
	if harm == 0 {
		return gain > 0
	}
	penalty := penaltyFactor * max(s.multiplier, other.multiplier)
	if math.IsInf(penalty, 1) {
		return s.violation < other.violation
	}
	return gain > penalty*harm
}

// trustRegion runs searches. It holds only memory.
type trustRegion struct {
	trial     *iterate
	trialStep step
	moves     []interval
	target    []float64
	errors    []float64
}

// optimize takes steps until the next would change no mean by more than the arm's tolerance.
// It reports whether it came to that.
func (t *trustRegion) optimize(s *search, h *problem.History, arm *armState, solve subproblem) bool {
	box := arm.box
	s.catchUp(h)
	for range maxIterations {
		solve(s.iterate, s.lobe, t.allowedMoves(s.point, s.radii, box), &s.step)
		t.target = t.target[:0]
		for i, side := range box {
			t.target = append(t.target, side.Clamp(s.point[i]+s.step.move[i]))
		}
		if !s.stepMatters(arm.tolerance) || slices.Equal(t.target, s.point) {
			return !math.IsNaN(s.step.size)
		}

		t.trial.moveTo(h, box, t.target)
		t.trial.summed = false
		solve(t.trial, s.lobe, t.allowedMoves(t.trial.point, s.radii, box), &t.trialStep)
		accepted := t.trialStep.betterThan(&s.step) && !math.IsNaN(t.trialStep.size)

		t.updateRadii(s, accepted)
		if accepted {
			s.iterate, t.trial = t.trial, s.iterate
		}
	}
	return false
}

// allowedMoves returns the moves from a point that keep to both the trust region and the box.
// It first brings the radii into their range.
func (t *trustRegion) allowedMoves(point, radii []float64, box []interval) []interval {
	t.moves = t.moves[:0]
	for i, side := range box {
		radii[i] = interval{Min: leastRadius * side.Width(), Max: side.Width()}.Clamp(radii[i])
		t.moves = append(t.moves, interval{
			Min: max(side.Min-point[i], -radii[i]),
			Max: min(side.Max-point[i], radii[i]),
		})
	}
	return t.moves
}

// atRadius reports whether the step goes as far along a coordinate as the trust region allows.
func (s *search) atRadius(i int) bool {
	return s.step.move[i] != 0 && math.Abs(s.step.move[i]) >= s.radii[i]
}

// stepMatters reports whether the step is worth taking. A small one is, if only a radius keeps it small.
func (s *search) stepMatters(tolerance float64) bool {
	if s.step.size > tolerance {
		return true
	}
	for i := range s.radii {
		if s.atRadius(i) && !s.shrunk[i] {
			return s.step.size > tolerance/cutShortFactor
		}
	}
	return false
}

// updateRadii follows a trial. Each coordinate has its own radius, so that a kink along
// one does not slow the others: a radius shrinks only where the derivatives are to blame.
func (t *trustRegion) updateRadii(s *search, accepted bool) {
	errors := t.modelErrors(s)
	worst := slices.Max(errors)
	for i, move := range s.step.move {
		onward := t.trialStep.move[i]
		innocent := move == 0 || errors[i] < worst/blameFactor
		switch {
		case accepted && onward*move > 0 && s.atRadius(i):
			s.radii[i] *= growth
			s.shrunk[i] = false
		case accepted && !innocent && onward/move < -overshoot:
			s.radii[i] = math.Abs(move) / shrinkOnOvershot
			s.shrunk[i] = true
		case !accepted && !innocent:
			s.radii[i] = math.Abs(move) / shrinkOnRejected
			s.shrunk[i] = true
		}
	}
}

// modelErrors returns, for each coordinate, how far the means strayed from their linear
// model on the way to the trial: the largest change of a derivative, times the move.
func (t *trustRegion) modelErrors(s *search) []float64 {
	t.errors = t.errors[:0]
	for i, move := range s.step.move {
		change := 0.0
		if s.lobe != noLobe && move != 0 {
			change = math.Abs(t.trial.comingSlope(i) - s.comingSlope(i))
		}
		outcomes := max(len(s.neighbours[i].means), len(t.trial.neighbours[i].means))
		for k := range outcomes {
			change = max(change, math.Abs(t.trial.slope(k, i)-s.slope(k, i)))
		}
		t.errors = append(t.errors, change*math.Abs(move))
	}
	return t.errors
}
