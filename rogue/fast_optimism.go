package rogue

import (
	"math"
	"slices"
)

// precision is how near a search comes to the largest logit.
const precision = 2e-4

// optimist searches a region for the point with the largest mean in the coming
// round, by branch and bound over the likelihood's cells.
type optimist struct {
	*region
	now   *track
	lobe  ball
	best  point
	value float64 // θ + b − a at best
	reach float64 // less the tilts, a bound on the value; +∞ if there is none
}

// mostOptimistic improves on the feasible point start.
func (r *region) mostOptimistic(now *track, start point) point {
	o := optimist{region: r, now: now, lobe: r.upper, best: start, value: now.at(&start), reach: math.Inf(1)}
	all := func() { o.branch(0, len(r.bKnots)-1, 0, len(r.aKnots)-1) }
	if r.cells() <= 4 {
		all()
	} else if !o.ascend() {
		o.ellipsoid(r.box) // blind to the kinks, but a good point rules out most cells
		o.tangent()
		all()
	}
	if o.lobe, o.reach = r.lower(), math.Inf(1); o.lobe != r.upper {
		all()
	}
	return o.best
}

// convex reports whether the divergence is near enough to convex for its tangents to be trusted.
func (o *optimist) convex() bool { return o.steepness <= 1 && o.concave() }

// binding returns the ball that the best point is nearest to leaving, its excess and the slope of that in θ.
func (o *optimist) binding() (b ball, excess, slope float64) {
	at := o.best.cell()
	excess, slope = o.excess(o.lobe, &at)
	if outerExcess, outerSlope := o.excess(o.outer, &at); outerExcess > excess {
		return o.outer, outerExcess, outerSlope
	}
	return o.lobe, excess, slope
}

// ascend is a quick search for an arm that has forgotten its first state, so that only θ counts.
// In turn it takes the first state that strains the binding ball least, and then the largest θ.
// It reports whether that led to the lobe's highest point.
func (o *optimist) ascend() bool {
	if !o.now.merged() || !o.convex() {
		return false
	}
	b, _, _ := o.binding()
	o.straining, o.kappa = true, b.kappa
	defer func() { o.straining = false }()
	for range 5 {
		p := o.atTheta(o.best)
		p[0] = o.box[0].Clamp(o.highest(b, p.cell(), p[0], o.box[0].Max+1) - precision/(4*o.steepness))
		if excess, _ := o.violation(o.lobe, &p); excess > 0 {
			return false
		}
		gain := p[0] - o.best[0]
		// The next turn would gain about the square of this one's gain.
		if o.best, o.value = p, o.now.at(&p); o.steepness*gain < math.Sqrt(precision) {
			return true
		}
	}
	return false
}

// tangent bounds the value in any cell, by the tangent plane at the best point
// of the constraint that binds there.
func (o *optimist) tangent() {
	binding, excess, slope := o.binding()
	if o.reach = math.Inf(1); slope <= 0 || !o.convex() {
		return
	}
	o.tilt(o.best, func(t *term, z float64) float64 {
		_, derivative, _ := o.strain(t, Interval{z, z}, binding.kappa)
		return derivative / slope
	})
	for k, knot := range o.bKnots {
		o.bTilt[k] -= o.now.b.at(knot)
	}
	for k, knot := range o.aKnots {
		o.aTilt[k] += o.now.a.at(knot)
	}
	o.reach = o.best[0] - excess/slope
}

// branch searches the cells between two knots of b₀ and two of a₀.
func (o *optimist) branch(bFirst, bLast, aFirst, aLast int) {
	c := cell{{}, {o.bKnots[bFirst], o.bKnots[bLast]}, {o.aKnots[aFirst], o.aKnots[aLast]}}
	worthwhile := o.value + precision/o.steepness
	c[0] = Interval{max(worthwhile-o.now.over(&c).Max, o.box[0].Min), o.box[0].Max}
	switch bCells, aCells := bLast-bFirst, aLast-aFirst; {
	case !math.IsInf(o.reach, 1) && o.reach-slices.Min(o.bTilt[bFirst:bLast+1])-slices.Min(o.aTilt[aFirst:aLast+1]) < worthwhile:
	case c[0].Width() < 0 || !o.admits(o.lobe, c) || !o.admits(o.outer, c):
	case bCells > 1 && bCells >= aCells:
		o.branch(bFirst+bCells/2, bLast, aFirst, aLast)
		o.branch(bFirst, bFirst+bCells/2, aFirst, aLast)
	case aCells > 1:
		o.branch(bFirst, bLast, aFirst, aFirst+aCells/2)
		o.branch(bFirst, bLast, aFirst+aCells/2, aLast)
	default:
		before := o.value
		if o.ellipsoid(c); o.value > before && o.cells() > 4 {
			o.tangent()
		}
	}
}

// ellipsoid searches one cell by the ellipsoid method (Bland, Goldfarb and Todd,
// 1981). In three dimensions it is quick, and it needs neither a feasible start
// nor a regular Hessian. The ellipsoid is {centre + axes·u : |u| ≤ 1}.
func (o *optimist) ellipsoid(c cell) {
	var centre point
	var axes [3]point
	n := 0.0
	for _, side := range c {
		if side.Width() > 0 {
			n++
		}
	}
	n = max(n, 2)
	for i, side := range c {
		centre[i], axes[i][i] = side.Mid(), math.Sqrt(n)*side.Width()/2
	}
	for range 500 {
		normal, depth, excess := o.cut(&c, centre)
		u := point{}
		for i := range axes {
			u = u.plus(normal[i], axes[i])
		}
		size := math.Sqrt(u.dot(u))
		// A divergence is convex only nearby, so it rules out only a thin ellipsoid.
		if depth >= size || excess > 2*size && o.steepness*size < 0.25*math.Sqrt(normal.dot(normal)) {
			return
		}
		u = point{}.plus(1/size, u)
		alpha := depth / size
		stretch := n * math.Sqrt((1-alpha*alpha)/(n*n-1))
		squeeze := 1 - math.Sqrt((n-1)*(1-alpha)/((n+1)*(1+alpha)))
		for i := range axes {
			along := axes[i].dot(u)
			centre[i] -= (1 + n*alpha) / (n + 1) * along
			axes[i] = point{}.plus(stretch, axes[i].plus(-squeeze*along, u))
		}
	}
}

// cut returns a half-space normal·(q − p) ≤ −depth that holds every feasible q
// that is better than the best so far, and by how much p lies outside the region.
func (o *optimist) cut(c *cell, p point) (normal point, depth, excess float64) {
	for i, side := range c {
		if outside := p[i] - side.Clamp(p[i]); outside != 0 {
			normal[i] = math.Copysign(1, outside)
			return normal, math.Abs(outside), 0
		}
	}
	value, margin := o.now.at(&p), precision/o.steepness
	if value > o.value {
		if excess, normal = o.violation(o.lobe, &p); excess > 0 {
			return normal, 0, excess
		}
		o.best, o.value = p, value
	}
	return point{}.plus(-1, o.now.gradient(&p)), o.value + margin - value, 0
}

func (p point) dot(q point) float64 { return p[0]*q[0] + p[1]*q[1] + p[2]*q[2] }

// plus returns p + scale·q.
func (p point) plus(scale float64, q point) point {
	return point{p[0] + scale*q[0], p[1] + scale*q[1], p[2] + scale*q[2]}
}
