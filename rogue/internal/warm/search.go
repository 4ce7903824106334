package warm

import (
	"cmp"
	"math"
	"slices"

	"cobrah/rogue/internal/qp"
)

const (
	firstRadius    = 0.25 // as a share of the box's side
	restartGrowth  = 3    // the factor on the radii when a search's problem has changed
	sameTolerances = 5    // two searches whose means differ by no more than so many tolerances are at one optimum
)

// noLobe is the lobe of a search for the estimate, or of a point outside the region. The lobes are 1 and −1.
const noLobe = 0

// search is a local search that stays where it ended, to go on from there in a later round.
type search struct {
	*iterate
	radii  []float64 // of the trust region, along each coordinate
	shrunk []bool    // whether a kink has shortened that radius
	lobe   float64   // the sign of the shift in the lobe that it searches
	step   step      // the last one proposed, which the search found too small to take
}

// iterate is a point of a search, with the divergence and the shift there.
type iterate struct {
	differences
	divergence, shift qp.Linear
	summed            bool // whether those two are measured from the present estimate
}

// newSearch starts a search of the arm at work.
func (s *Solver) newSearch(point []float64, lobe float64) *search {
	local := &search{iterate: &iterate{}, shrunk: make([]bool, len(point)), lobe: lobe}
	for _, side := range s.arm.box {
		local.radii = append(local.radii, side.Width()*firstRadius)
	}
	local.moveTo(s.history, s.arm.box, point)
	return local
}

// enlarge lets a search try longer steps again, since its problem has changed.
func (s *search) enlarge() {
	for i := range s.radii {
		s.radii[i] *= restartGrowth
		s.shrunk[i] = false
	}
}

// converge runs a search of the arm at work, and reports whether that led to a feasible optimum.
func (s *Solver) converge(local *search, solve subproblem) bool {
	converged := s.optimize(local, s.history, s.arm, solve)
	return converged && !math.IsInf(local.step.multiplier, 1)
}

// distinct returns one search for each optimum, the highest first.
func distinct(all []*search, tolerance float64) []*search {
	slices.SortStableFunc(all, func(x, y *search) int { return cmp.Compare(y.step.predicted, x.step.predicted) })
	kept := all[:0]
	for _, local := range all {
		known := slices.ContainsFunc(kept, func(other *search) bool {
			return local.sameOptimum(other, sameTolerances*tolerance)
		})
		if !known {
			kept = append(kept, local)
		}
	}
	return kept
}

func (s *search) sameOptimum(other *search, distance float64) bool {
	if s.lobe != other.lobe || apart(s.own.means, other.own.means, distance) {
		return false
	}
	return s.lobe == noLobe || math.Abs(s.own.coming-other.own.coming) <= distance
}
