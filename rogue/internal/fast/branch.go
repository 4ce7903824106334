package fast

import (
	"math"
	"slices"

	"cobrah/rogue/internal/problem"
)

// precision is how near a search comes to the largest logit: a quarter of a bracket's [tolerance].
const precision = 2e-4

// These are empirical.
const (
	fewCells           = 4 // so many are quicker to search than to rule out
	maxAlternations    = 5
	maxConvexSteepness = 1 // up to which the divergence is near enough to convex for its tangents to be trusted
)

// search looks for the point of a region with the largest θ + b − a in the coming round,
// which is called its value, by branch and bound over the likelihood's cells.
type search struct {
	*region
	now  *track
	lobe ball

	best  point
	value float64 // at best

	// In a cell the value is at most tangentBound − bRise − aRise. It is +∞ if no such bound is known.
	tangentBound float64
}

// highestPoint returns the point of the region with the largest mean in the coming round. start is feasible.
func (r *region) highestPoint(now *track, start point) point {
	s := search{
		region:       r,
		now:          now,
		lobe:         r.upper,
		best:         start,
		value:        now.at(&start),
		tangentBound: math.Inf(1),
	}
	s.searchUpperLobe()

	if r.lower() != r.upper {
		s.lobe = r.lower()
		s.tangentBound = math.Inf(1)
		s.branch(s.allCells())
	}
	return s.best
}

func (s *search) searchUpperLobe() {
	if s.cells() > fewCells {
		solved := s.alternate()
		if solved {
			return
		}
		s.ellipsoid(s.box) // blind to the kinks, but a good point rules out most cells
		s.updateTangentBound()
	}
	s.branch(s.allCells())
}

func (s *search) nearlyConvex() bool { return s.steepness <= maxConvexSteepness && s.bernoulli() }

// binding returns the ball that the best point is nearest to leaving, its violation and the slope of that in θ.
func (s *search) binding() (b ball, violation, slope float64) {
	at := s.best.cell()
	violation, slope = s.leastViolation(s.lobe, &at)
	outerViolation, outerSlope := s.leastViolation(s.outer, &at)
	if outerViolation > violation {
		return s.outer, outerViolation, outerSlope
	}
	return s.lobe, violation, slope
}

// alternate is a quick search for an arm that has forgotten its first state, so that only θ counts.
// In turn it takes the first state that leaves most room in the binding ball, and then the largest θ.
// It reports whether that led to the lobe's highest point.
func (s *search) alternate() bool {
	if !s.now.forgotten() || !s.nearlyConvex() {
		return false
	}
	binding, _, _ := s.binding()
	s.minimisesConstraint = true
	s.kappa = binding.kappa
	defer func() { s.minimisesConstraint = false }()

	thetas := s.box[axisTheta]
	inwards := precision / (4 * s.steepness) // so that the root's error leaves the point inside
	for range maxAlternations {
		p := s.bestFirstState(s.best)
		edge := s.largestTheta(binding, p.cell(), p[axisTheta], thetas.Max+1)
		p[axisTheta] = thetas.Clamp(edge - inwards)
		violation, _ := s.violation(s.lobe, &p)
		if violation > 0 {
			return false
		}

		gain := p[axisTheta] - s.best[axisTheta]
		s.best = p
		s.value = s.now.at(&p)
		// The next turn would gain about the square of this one's gain.
		if s.steepness*gain < math.Sqrt(precision) {
			return true
		}
	}
	return false
}

// updateTangentBound bounds the value in every cell. A convex constraint lies above its tangent
// plane at the best point, so with the constraint's slope in θ every feasible point has
//
//	θ ≤ θ at best − (violation + the plane's rise along b₀ and a₀) / slope.
func (s *search) updateTangentBound() {
	s.tangentBound = math.Inf(1)
	binding, violation, slope := s.binding()
	if slope <= 0 || !s.nearlyConvex() {
		return
	}
	s.tangentBound = s.best[axisTheta] - violation/slope
	s.tangentPlane(s.best, func(t *term, z float64) float64 {
		_, derivative, _ := s.constraint(t, problem.Exactly(z), binding.kappa)
		return derivative / slope
	})

	// Adding b − a turns the bound on θ into one on the value.
	for k, knot := range s.bKnots {
		s.bRise[k] -= s.now.b.at(knot)
	}
	for k, knot := range s.aKnots {
		s.aRise[k] += s.now.a.at(knot)
	}
}

// knotRange is the cells between two knots of b₀ or of a₀.
type knotRange struct{ first, last int }

func (k knotRange) cells() int { return k.last - k.first }

func (k knotRange) halves() (lower, upper knotRange) {
	middle := k.first + k.cells()/2
	return knotRange{first: k.first, last: middle}, knotRange{first: middle, last: k.last}
}

func (s *search) allCells() (b, a knotRange) {
	return knotRange{last: len(s.bKnots) - 1}, knotRange{last: len(s.aKnots) - 1}
}

// branch searches a block of cells. It takes the more promising half first: high b₀, and low a₀.
func (s *search) branch(b, a knotRange) {
	block, promising := s.bound(b, a)
	if !promising {
		return
	}

	switch {
	case b.cells() > 1 && b.cells() >= a.cells():
		lower, upper := b.halves()
		s.branch(upper, a)
		s.branch(lower, a)
	case a.cells() > 1:
		lower, upper := a.halves()
		s.branch(b, lower)
		s.branch(b, upper)
	default:
		before := s.value
		s.ellipsoid(block)
		if s.value > before && s.cells() > fewCells {
			s.updateTangentBound()
		}
	}
}

// bound returns the part of a block of cells that could beat the best point, and whether any of it may be feasible.
func (s *search) bound(b, a knotRange) (block cell, promising bool) {
	toBeat := s.value + precision/s.steepness
	if !math.IsInf(s.tangentBound, 1) {
		bRise := slices.Min(s.bRise[b.first : b.last+1])
		aRise := slices.Min(s.aRise[a.first : a.last+1])
		if s.tangentBound-bRise-aRise < toBeat {
			return block, false
		}
	}

	block[axisB] = interval{Min: s.bKnots[b.first], Max: s.bKnots[b.last]}
	block[axisA] = interval{Min: s.aKnots[a.first], Max: s.aKnots[a.last]}
	bestState := s.now.over(&block).Max // b − a, since θ is still 0
	thetas := s.box[axisTheta]
	block[axisTheta] = interval{Min: max(toBeat-bestState, thetas.Min), Max: thetas.Max}
	if block[axisTheta].Width() < 0 {
		return block, false
	}
	return block, s.admits(s.lobe, block) && s.admits(s.outer, block)
}
