package fast

import "math"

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
func (s *search) ellipsoid(c cell) {
	n := 0.0
	for _, side := range c {
		if side.Width() > 0 {
			n++
		}
	}
	n = max(n, 2) // the formulas need two dimensions

	centre := c.centre()
	var rows [3]point // of A
	for i, side := range c {
		rows[i][i] = math.Sqrt(n) * side.Width() / 2
	}

	for range maxCuts {
		normal, depth, violation := s.cut(&c, centre)
		var u point
		for i := range rows {
			u = u.plus(normal[i], rows[i])
		}
		extent := math.Sqrt(u.dot(u)) // along the normal
		if depth >= extent {
			return
		}
		if violation > clearFactor*extent && s.steepness*extent < thinLogits*math.Sqrt(normal.dot(normal)) {
			return
		}

		u = u.times(1 / extent)
		alpha := depth / extent
		stretch := n * math.Sqrt((1-alpha*alpha)/(n*n-1))
		squeeze := 1 - math.Sqrt((n-1)*(1-alpha)/((n+1)*(1+alpha)))
		for i := range rows {
			along := rows[i].dot(u)
			centre[i] -= (1 + n*alpha) / (n + 1) * along
			rows[i] = rows[i].plus(-squeeze*along, u).times(stretch)
		}
	}
}

// cut returns a half-space normal·(q − p) ≤ −depth that holds every feasible q that is better than
// the best so far, and how far p lies outside the region. If p itself is such a point, it becomes the best.
func (s *search) cut(c *cell, p point) (normal point, depth, violation float64) {
	// A wall of the cell.
	for i, side := range c {
		outside := p[i] - side.Clamp(p[i])
		if outside != 0 {
			normal[i] = math.Copysign(1, outside)
			return normal, math.Abs(outside), 0
		}
	}

	// The constraint.
	value := s.now.at(&p)
	if value > s.value {
		violation, normal = s.violation(s.lobe, &p)
		if violation > 0 {
			return normal, 0, violation
		}
		s.best, s.value = p, value
	}

	// The objective.
	return s.now.gradient(&p).times(-1), s.toBeat() - value, 0
}
