package warm

import (
	"cmp"
	"math"
	"slices"

	"cobrah/rogue/internal/problem"
)

const (
	firstRadius    = 0.25 // as a share of the box's side
	restartGrowth  = 3    // the factor on the radii when a search's problem has changed
	sameTolerances = 5    // two searches whose means differ by no more than so many tolerances are at one optimum
)

// noLobe is the lobe of a search for the estimate, or of a point outside the region. The lobes are 1 and −1.
const noLobe = 0

// localSearch is a local search that stays where it ended, to go on from there in a later round.
type localSearch struct {
	*iterate
	radii  []float64    // the trust region's radius along each coordinate
	shrunk []bool       // whether a kink has shortened that radius
	lobe   float64      // the sign of the shift in the lobe that it searches
	step   proposedStep // the last step proposed, which was too small to take
}

// iterate is a point of a search, with the divergence and the shift there.
type iterate struct {
	differences
	divergence, shift linear
	sumsAreCurrent    bool // whether divergence and shift are measured from the present estimate
}

// newSearch starts a search of the current arm.
func (s *Solver) newSearch(point []float64, lobe float64) *localSearch {
	search := &localSearch{iterate: &iterate{}, shrunk: make([]bool, len(point)), lobe: lobe}
	for _, side := range s.arm.box {
		search.radii = append(search.radii, side.Width()*firstRadius)
	}
	search.moveTo(s.history, s.arm.box, point)
	return search
}

// enlargeRadii lets a search try longer steps again, since its problem has changed.
func (s *localSearch) enlargeRadii() {
	for i := range s.radii {
		s.radii[i] *= restartGrowth
		s.shrunk[i] = false
	}
}

// converge runs a search of the current arm, and reports whether that led to a feasible optimum.
func (s *Solver) converge(search *localSearch, solve subproblem) bool {
	converged := s.optimize(search, s.history, s.arm, solve)
	return converged && !math.IsInf(search.step.multiplier, 1)
}

// distinctOptima returns one search for each optimum, the highest first.
func distinctOptima(all []*localSearch, tolerance float64) []*localSearch {
	slices.SortStableFunc(all, func(x, y *localSearch) int { return cmp.Compare(y.step.predicted, x.step.predicted) })
	kept := all[:0]
	for _, search := range all {
		known := slices.ContainsFunc(kept, func(other *localSearch) bool {
			return search.sameOptimum(other, sameTolerances*tolerance)
		})
		if !known {
			kept = append(kept, search)
		}
	}
	return kept
}

func (s *localSearch) sameOptimum(other *localSearch, distance float64) bool {
	if s.lobe != other.lobe || differByMore(s.centre.means, other.centre.means, distance) {
		return false
	}
	return s.lobe == noLobe || math.Abs(s.centre.comingMean-other.centre.comingMean) <= distance
}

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

	radiusGrowth     = 2 // of a radius that has cut short a good step
	shrinkOnOvershot = 2 // the step's length over the new radius
	shrinkOnRejected = 3
)

// proposedStep is the solution of a subproblem. The objective is always maximised.
type proposedStep struct {
	move       []float64
	value      float64 // the objective before the step
	predicted  float64 // the objective after the step, by the subproblem's model
	violation  float64 // how far the constraints are violated before the step
	multiplier float64 // what a unit of violation is worth; +∞ if no move is feasible
	meanChange float64 // the most that the step changes a mean that matters; NaN if the model failed
}

// subproblem finds the step from an iterate, with each coordinate's move within an interval.
type subproblem func(at *iterate, lobe float64, moves []interval, out *proposedStep)

// betterThan compares the points from which two steps start, by the merit function value − penalty·violation.
func (s *proposedStep) betterThan(other *proposedStep) bool {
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

// trustRegion runs local searches by the trust-region method. It holds only working memory.
type trustRegion struct {
	trial     *iterate
	trialStep proposedStep
	moves     []interval
	target    []float64
	errors    []float64
}

// optimize takes steps until the next would change no mean by more than the arm's tolerance. It reports whether the
// search converged in that way.
func (t *trustRegion) optimize(s *localSearch, h *problem.History, arm *armState, solve subproblem) bool {
	box := arm.box
	s.catchUp(h)
	for range maxIterations {
		solve(s.iterate, s.lobe, t.allowedMoves(s.point, s.radii, box), &s.step)
		t.target = t.target[:0]
		for i, side := range box {
			t.target = append(t.target, side.Clamp(s.point[i]+s.step.move[i]))
		}
		if !s.stepMatters(arm.meanTolerance) || slices.Equal(t.target, s.point) {
			return !math.IsNaN(s.step.meanChange)
		}

		t.trial.moveTo(h, box, t.target)
		t.trial.sumsAreCurrent = false
		solve(t.trial, s.lobe, t.allowedMoves(t.trial.point, s.radii, box), &t.trialStep)
		accepted := t.trialStep.betterThan(&s.step) && !math.IsNaN(t.trialStep.meanChange)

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
func (s *localSearch) atRadius(i int) bool {
	return s.step.move[i] != 0 && math.Abs(s.step.move[i]) >= s.radii[i]
}

// stepMatters reports whether the step is worth taking. A small one is, if only a radius keeps it small.
func (s *localSearch) stepMatters(tolerance float64) bool {
	if s.step.meanChange > tolerance {
		return true
	}
	for i := range s.radii {
		if s.atRadius(i) && !s.shrunk[i] {
			return s.step.meanChange > tolerance/cutShortFactor
		}
	}
	return false
}

// updateRadii follows a trial. Each coordinate has its own radius, so that a kink along
// one does not slow the others: a radius shrinks only where the derivatives are to blame.
func (t *trustRegion) updateRadii(s *localSearch, accepted bool) {
	errors := t.modelErrors(s)
	worst := slices.Max(errors)
	for i, move := range s.step.move {
		onward := t.trialStep.move[i]
		blameless := move == 0 || errors[i] < worst/blameFactor
		switch {
		case accepted && onward*move > 0 && s.atRadius(i):
			s.radii[i] *= radiusGrowth
			s.shrunk[i] = false
		case accepted && !blameless && onward/move < -overshoot:
			s.radii[i] = math.Abs(move) / shrinkOnOvershot
			s.shrunk[i] = true
		case !accepted && !blameless:
			s.radii[i] = math.Abs(move) / shrinkOnRejected
			s.shrunk[i] = true
		}
	}
}

// modelErrors returns, for each coordinate, how far the means strayed from their linear
// model on the way to the trial: the largest change of a derivative, times the move.
func (t *trustRegion) modelErrors(s *localSearch) []float64 {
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
