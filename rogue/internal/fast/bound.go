package fast

// This file finds the upper confidence bound: the point of the region with the largest predictor in the coming round.
// Each lobe is searched by branch and bound over the cells, with the ellipsoid method in each cell. Where the region is
// convex, sqp.go is tried first.

import "math"

// precision is how near a search comes to the largest logit. It is a quarter of a bracket's [tolerance].
const precision = 2e-4

// maxConvexSteepness is the greatest steepness at which the divergence is near enough to convex for its tangents to be
// trusted. It is empirical.
const maxConvexSteepness = 1

// boundSearch looks for the point of a region with the largest predictor in the coming round.
type boundSearch struct {
	*region
	state *stateMap // in the coming round
	lobe  ball      // the lobe that is being searched

	best          point   // the best point of the region so far
	bestPredictor float64 // the predictor at best
}

// highestPoint returns the point of the region with the largest mean in the coming round, whose state is given. start
// must lie in the region. guess may be any point, and saves time if it is near the answer.
func (r *region) highestPoint(state *stateMap, start, guess point) point {
	s := boundSearch{region: r, state: state, lobe: r.upper, best: start, bestPredictor: state.predictorAt(&start)}
	s.searchLobe(guess)
	if r.lower() == r.upper {
		return s.best
	}

	s.lobe = r.lower()
	_, promising := s.promisingPart(s.allCells()) // the lower lobe seldom is
	if promising {
		s.searchLobe(s.best)
	}
	return s.best
}

// searchLobe raises the best point to the highest of the current lobe.
func (s *boundSearch) searchLobe(guess point) {
	if s.suitsSQP() {
		finished := s.cuttingPlanes(guess)
		if finished {
			return
		}
	}
	if s.cellCount() > fewCells {
		s.ellipsoid(s.box) // this ignores the kinks, but the point that it finds rules out most cells
	}
	s.branchAndBound(s.allCells())
}

// suitsSQP reports whether sequential quadratic programming should be tried: the arm has a long memory, and its region
// is small enough to be taken for convex in the logits.
func (r *region) suitsSQP() bool {
	if !r.bernoulli() || r.steepness > maxConvexSteepness || !r.hasLongMemory() {
		return false
	}
	width := min(r.approximateWidth(r.upper), r.approximateWidth(r.outer), r.box[axisTheta].Width())
	return r.steepness*width <= trustedWidth
}

// offer makes a point of the region the best so far, if its predictor is higher.
func (s *boundSearch) offer(p point) {
	predictor := s.state.predictorAt(&p)
	if predictor > s.bestPredictor {
		s.best, s.bestPredictor = p, predictor
	}
}

// cutoff returns the least predictor that is still worth searching for.
func (s *boundSearch) cutoff() float64 { return s.bestPredictor + precision/s.steepness }

// knotRange is the cells between two knots of b₀, or of a₀.
type knotRange struct{ first, last int }

func (k knotRange) cellCount() int { return k.last - k.first }

func (k knotRange) halves() (lower, upper knotRange) {
	middle := k.first + k.cellCount()/2
	return knotRange{first: k.first, last: middle}, knotRange{first: middle, last: k.last}
}

func (s *boundSearch) allCells() (b, a knotRange) {
	return knotRange{last: len(s.bKnots) - 1}, knotRange{last: len(s.aKnots) - 1}
}

// branchAndBound searches a block of cells. It halves the block until one cell is left, and takes the more promising
// half first: that with the higher b₀, or the lower a₀.
func (s *boundSearch) branchAndBound(b, a knotRange) {
	block, promising := s.promisingPart(b, a)
	if !promising {
		return
	}

	switch {
	case b.cellCount() > 1 && b.cellCount() >= a.cellCount():
		lower, upper := b.halves()
		s.branchAndBound(upper, a)
		s.branchAndBound(lower, a)
	case a.cellCount() > 1:
		lower, upper := a.halves()
		s.branchAndBound(b, lower)
		s.branchAndBound(b, upper)
	default:
		s.ellipsoid(block)
	}
}

// promisingPart returns the part of a block of cells whose predictor could reach the cutoff, and whether any of that
// part may lie in the region.
func (s *boundSearch) promisingPart(b, a knotRange) (block cell, promising bool) {
	block[axisB] = interval{Min: s.bKnots[b.first], Max: s.bKnots[b.last]}
	block[axisA] = interval{Min: s.aKnots[a.first], Max: s.aKnots[a.last]}
	bestState := s.state.predictorRange(&block).Max // b − a, since θ is still 0
	thetas := s.box[axisTheta]
	block[axisTheta] = interval{Min: max(s.cutoff()-bestState, thetas.Min), Max: thetas.Max}
	if block[axisTheta].Width() < 0 {
		return block, false
	}
	return block, s.mayIntersect(s.lobe, block) && s.mayIntersect(s.outer, block)
}

// These are empirical. A divergence is convex only nearby, so a violation rules out the whole ellipsoid only if
// that is thinner than thinLogits, and the violation is clearFactor times what its tangent plane can lose there.
const (
	maxCuts     = 500
	thinLogits  = 0.25
	clearFactor = 2
)

// ellipsoid searches one cell by the ellipsoid method with deep cuts. In three dimensions it is
// quick, and it needs neither a feasible start nor a regular Hessian.
//
// The ellipsoid {centre + A·u : |u| ≤ 1} holds every better point. A cut with the normal g
// and the depth α·|Aᵀg| leaves a part of it, and with u = Aᵀg / |Aᵀg| the least ellipsoid around that part has
//
//	centre ← centre − (1 + nα)/(n + 1) · A·u
//	A      ← n·√((1 − α²)/(n² − 1)) · (A − squeeze·A·u·uᵀ),   squeeze = 1 − √((n − 1)(1 − α) / ((n + 1)(1 + α))).
func (s *boundSearch) ellipsoid(c cell) {
	n := 0.0 // the dimension of the cell
	for _, side := range c {
		if side.Width() > 0 {
			n++
		}
	}
	n = max(n, 2) // the formulas need two dimensions

	centre := c.centre()
	var rows [3]point // the rows of A
	for i, side := range c {
		rows[i][i] = math.Sqrt(n) * side.Width() / 2
	}

	for range maxCuts {
		normal, depth, violation := s.cut(&c, centre)
		var u point
		for i := range rows {
			u = u.addScaled(normal[i], rows[i])
		}
		extent := math.Sqrt(u.dot(u)) // the ellipsoid's half-width along the normal, |Aᵀg|
		if depth >= extent {
			return
		}
		if violation > clearFactor*extent && s.steepness*extent < thinLogits*math.Sqrt(normal.dot(normal)) {
			return
		}

		u = u.scaled(1 / extent)
		alpha := depth / extent
		stretch := n * math.Sqrt((1-alpha*alpha)/(n*n-1))
		squeeze := 1 - math.Sqrt((n-1)*(1-alpha)/((n+1)*(1+alpha)))
		for i := range rows {
			along := rows[i].dot(u)
			centre[i] -= (1 + n*alpha) / (n + 1) * along
			rows[i] = rows[i].addScaled(-squeeze*along, u).scaled(stretch)
		}
	}
}

// cut returns the ellipsoid method's next cut at p: a half-space normal·(q − p) ≤ −depth that holds every point q of
// the cell and the region that beats the best so far. It also returns the violation at p. If p itself beats the best
// point, p becomes the best.
func (s *boundSearch) cut(c *cell, p point) (normal point, depth, violation float64) {
	// A wall of the cell.
	for i, side := range c {
		outside := p[i] - side.Clamp(p[i])
		if outside != 0 {
			normal[i] = math.Copysign(1, outside)
			return normal, math.Abs(outside), 0
		}
	}

	// The region, if p would be better than the best point.
	predictor := s.state.predictorAt(&p)
	if predictor > s.bestPredictor {
		violation, normal = s.violation(s.lobe, &p)
		if violation > 0 {
			return normal, 0, violation
		}
		s.best, s.bestPredictor = p, predictor
	}

	// The objective: a better point must have a predictor above the cutoff.
	return s.state.predictorGradient(&p).scaled(-1), s.cutoff() - predictor, 0
}
