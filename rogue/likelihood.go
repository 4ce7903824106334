package rogue

import (
	"math"
	"slices"
)

// term is an observation that counts weight times, with its fit at the estimate.
type term struct {
	observation
	weight                float64
	logit, mean, softplus float64
}

// likelihood is one arm's evidence laid out for solving. Its memory is reused
// from arm to arm.
//
// Clipping puts kinks into each logit as a function of b₀ and of a₀. They cut
// the box into cells, within which every logit is linear, so that the
// log-likelihood is concave. The best of the cells' maxima is the global one.
type likelihood struct {
	steepness      float64
	box            cell
	terms          []term // the early ones first
	early          int
	bKnots, aKnots []float64 // the cells' edges
	bTilt, aTilt   []float64
}

func (l *likelihood) load(arm *Arm, e *evidence, grid *chebyshev) {
	l.steepness, l.box, l.early = arm.Steepness, cell{arm.Theta, arm.B0, arm.A0}, len(e.early)
	l.terms, l.bKnots, l.aKnots = l.terms[:0], l.bKnots[:0], l.aKnots[:0]
	for i := range e.early {
		o := &e.early[i]
		l.terms = append(l.terms, term{observation: *o, weight: 1})
		l.bKnots, l.aKnots = addKnots(l.bKnots, &o.b), addKnots(l.aKnots, &o.a)
	}
	l.terms = slices.Grow(l.terms, len(e.weights))[:l.early+len(e.weights)]
	rate := e.successes / float64(e.n-l.early) // only the sum of these outcomes matters
	for j, weight := range e.weights {
		t := &l.terms[l.early+j]
		t.b, t.a, t.outcome, t.weight = flat(grid.nodes[j]), ramp{}, rate, weight
	}
	l.bKnots, l.aKnots = edges(addKnots(l.bKnots, &e.now.b), arm.B0), edges(addKnots(l.aKnots, &e.now.a), arm.A0)
}

const sameKnot = 1e-7

func addKnots(knots []float64, r *ramp) []float64 {
	if r.slope == 0 {
		return knots
	}
	span := r.span()
	if n := len(knots); n > 0 && span.Min-knots[n-2] < sameKnot && knots[n-1]-span.Max < sameKnot {
		return knots // spans only ever shrink, and this one has not
	}
	return append(knots, span.Min, span.Max)
}

// edges sorts knots into at least two edges. Beyond the outer ones nothing changes.
func edges(knots []float64, side Interval) []float64 {
	for i, knot := range knots {
		knots[i] = side.Clamp(knot)
	}
	slices.Sort(knots)
	knots = slices.CompactFunc(knots, func(a, b float64) bool { return math.Abs(a-b) < sameKnot })
	if len(knots) == 0 {
		knots = append(knots, side.Min)
	}
	if len(knots) == 1 {
		knots = append(knots, knots[0])
	}
	return knots
}

func (l *likelihood) cells() int { return (len(l.bKnots) - 1) * (len(l.aKnots) - 1) }

func (l *likelihood) cell(i, j int) cell {
	return cell{l.box[0], {l.bKnots[i], l.bKnots[i+1]}, {l.aKnots[j], l.aKnots[j+1]}}
}

// maximum returns the maximum-likelihood estimate. Any start gives the same fit.
func (l *likelihood) maximum(start point) point {
	around := func(knots []float64, x float64) int {
		i, _ := slices.BinarySearch(knots[1:len(knots)-1], x)
		return i
	}
	i0, j0 := around(l.bKnots, start[1]), around(l.aKnots, start[2])
	best, least := l.newton(l.cell(i0, j0), start, math.Inf(1))
	if l.cells() == 1 {
		return best
	}
	residual := func(t *term, z float64) float64 {
		g, _, _ := logistic(z)
		return g - t.outcome
	}
	l.tilt(best, residual)
	for i := range len(l.bKnots) - 1 {
		for j := range len(l.aKnots) - 1 {
			if i == i0 && j == j0 || min(l.bTilt[i], l.bTilt[i+1])+min(l.aTilt[j], l.aTilt[j+1]) > -1e-8 {
				continue
			}
			if p, loss := l.newton(l.cell(i, j), best, least); loss < least-1e-10 {
				best, least = p, loss
				l.tilt(best, residual)
			}
		}
	}
	return best
}

// tilt evaluates, at each knot, how much the tangent plane at p of a function of
// the logits rises, given each term's derivative. If the function is convex in
// them, as the loss is, it rises at least as much: that rules out whole cells.
func (l *likelihood) tilt(p point, derivative func(t *term, z float64) float64) {
	l.bTilt, l.aTilt = append(l.bTilt[:0], l.bKnots...), append(l.aTilt[:0], l.aKnots...)
	clear(l.bTilt)
	clear(l.aTilt)
	for i := range l.terms[:l.early] {
		t := &l.terms[i]
		residual := l.steepness * derivative(t, l.steepness*t.at(&p))
		b, a := t.b.at(p[1]), t.a.at(p[2])
		for k, knot := range l.bKnots {
			l.bTilt[k] += residual * (t.b.at(knot) - b)
		}
		for k, knot := range l.aKnots {
			l.aTilt[k] -= residual * (t.a.at(knot) - a)
		}
	}
}

// quadratic is a function's value, gradient and Hessian (its upper triangle).
type quadratic struct {
	value    float64
	gradient point
	hessian  [3]point
}

// loss is the negative log-likelihood at p, with its derivatives in the cell
// whose centre is mid.
func (l *likelihood) loss(p, mid *point) (q quadratic) {
	for i := range l.terms {
		t := &l.terms[i]
		z := l.steepness * t.at(p)
		g, variance, softplus := logistic(z)
		first, second := t.weight*(g-t.outcome)*l.steepness, t.weight*variance*l.steepness*l.steepness
		q.value += t.weight * (softplus - t.outcome*z)
		q.gradient[0] += first
		q.hessian[0][0] += second
		if i < l.early {
			b, a := t.b.slopeAt(mid[1]), -t.a.slopeAt(mid[2])
			q.gradient[1] += first * b
			q.gradient[2] += first * a
			q.hessian[0][1] += second * b
			q.hessian[0][2] += second * a
			q.hessian[1][1] += second * b * b
			q.hessian[1][2] += second * b * a
			q.hessian[2][2] += second * a * a
		}
	}
	return q
}

// newton minimises the loss in one cell, by Newton steps that stop at its walls.
// It gives up once the cell cannot go below toBeat.
func (l *likelihood) newton(c cell, p point, toBeat float64) (point, float64) {
	mid := point{0, c[1].Mid(), c[2].Mid()}
	p = c.clamp(p)
	q := l.loss(&p, &mid)
	for range 100 {
		floor := q.value
		for i, g := range q.gradient {
			floor += min(g*(c[i].Min-p[i]), g*(c[i].Max-p[i]))
		}
		if floor >= toBeat {
			break
		}
		next, gain, walled := q.step(&c, p)
		if !walled && gain < 1e-7*min(1, q.hessian[0][0]) {
			return next, q.value - gain/2
		}
		there := l.loss(&next, &mid)
		for tries := 0; there.value > q.value+1e-12*(1+q.value) && tries < 30; tries++ {
			next = point{(p[0] + next[0]) / 2, (p[1] + next[1]) / 2, (p[2] + next[2]) / 2}
			there = l.loss(&next, &mid)
		}
		p, q = next, there
	}
	return p, q.value
}

// step returns where a Newton step from p leads, the fall that the gradient
// promises for a whole step, and whether a wall of the cell cut it short.
func (q *quadratic) step(c *cell, p point) (next point, gain float64, walled bool) {
	blocked := func(i int, direction float64) bool {
		return direction < 0 && p[i] <= c[i].Min || direction > 0 && p[i] >= c[i].Max
	}
	var free [3]bool
	for i, g := range q.gradient {
		free[i] = c[i].Width() > 0 && q.hessian[i][i] > 0 && !blocked(i, -g)
	}
	d := q.solve(free)
	for i := 0; i < len(d); i++ {
		if blocked(i, d[i]) {
			free[i] = false
			d, i = q.solve(free), -1
		}
	}
	length, wall := 1.0, -1
	for i := range d {
		gain -= q.gradient[i] * d[i]
		if room := c[i].Clamp(p[i]+d[i]) - p[i]; p[i]+d[i] != c[i].Clamp(p[i]+d[i]) && room/d[i] <= length {
			length, wall = room/d[i], i
		}
	}
	next = c.clamp(point{p[0] + length*d[0], p[1] + length*d[1], p[2] + length*d[2]})
	if wall >= 0 {
		next[wall] = c[wall].Clamp(p[wall] + d[wall]) // exactly on it
	}
	return next, gain, wall >= 0
}

// solve returns −H⁻¹·gradient over the free coordinates, by elimination. H is
// damped, since it is singular with fewer than three outcomes.
func (q *quadratic) solve(free [3]bool) (d point) {
	h := q.hessian
	for i := range d {
		h[i][i] *= 1 + 1e-9
		if free[i] {
			d[i] = -q.gradient[i]
		}
	}
	for i := range d {
		for j := i + 1; j < len(d); j++ {
			if free[i] && free[j] {
				factor := h[i][j] / h[i][i]
				for k := j; k < len(d); k++ {
					h[j][k] -= factor * h[i][k]
				}
				d[j] -= factor * d[i]
			}
		}
	}
	for i := len(d) - 1; i >= 0; i-- {
		if free[i] {
			for j := i + 1; j < len(d); j++ {
				d[i] -= h[i][j] * d[j]
			}
			d[i] /= h[i][i]
		}
	}
	return d
}
