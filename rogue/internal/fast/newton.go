package fast

import "math"

// These are empirical.
const (
	maxNewtonSteps = 100
	maxHalvings    = 30
	// convergedDecrement ends the search. It is scaled down where the information about θ is below 1.
	convergedDecrement = 1e-7
	// lossRounding is the share by which a loss may seem to rise through rounding alone.
	lossRounding = 1e-12
	// steepFall is the fall along the tangent plane that makes a step long.
	steepFall = 1
	// damping is the share added to the Hessian's diagonal. With fewer than three outcomes it is singular.
	damping = 1e-9

	// Where outcomes with firmInformation hold θ, and only θ still counts, a step leaves an
	// error of about half its square in logits. One shorter than lastStep then needs no other.
	firmInformation = 10
	lastStep        = 0.01
)

// quadratic is a function's value, gradient and Hessian (its upper triangle).
type quadratic struct {
	value    float64
	gradient point
	hessian  [3]point
}

// add adds a term, given its value and its first two derivatives in θ. The slopes in b₀ and a₀ are those at centre.
func (q *quadratic) add(t *term, centre *point, value, first, second float64) {
	q.value += value
	q.gradient[axisTheta] += first
	q.hessian[axisTheta][axisTheta] += second
	if t.forgotten() {
		return
	}
	b := t.b.slopeAt(centre[axisB])
	a := -t.a.slopeAt(centre[axisA])
	q.gradient[axisB] += first * b
	q.gradient[axisA] += first * a
	q.hessian[axisTheta][axisB] += second * b
	q.hessian[axisTheta][axisA] += second * a
	q.hessian[axisB][axisB] += second * b * b
	q.hessian[axisB][axisA] += second * b * a
	q.hessian[axisA][axisA] += second * a * a
}

// curve returns H·d.
func (q *quadratic) curve(d point) point {
	h := &q.hessian
	return point{
		h[0][0]*d[0] + h[0][1]*d[1] + h[0][2]*d[2],
		h[0][1]*d[0] + h[1][1]*d[1] + h[1][2]*d[2],
		h[0][2]*d[0] + h[1][2]*d[1] + h[2][2]*d[2],
	}
}

// at returns the value after the step d.
func (q *quadratic) at(d point) float64 { return q.value + q.gradient.dot(d) + q.curve(d).dot(d)/2 }

// expand returns the objective at p, with the Fisher information for its Hessian.
// The derivatives are those of the cell with the given centre, as p may lie on a kink.
func (l *likelihood) expand(p, centre *point) (q quadratic) {
	for i := range l.terms {
		t := &l.terms[i]
		value, first, second := l.loss(t, l.steepness*t.at(p))
		q.add(t, centre, value, first*l.steepness, second*l.steepness*l.steepness)
	}
	return q
}

// newton returns the minimum of the objective in one cell, and its value. It takes Newton steps that
// stop at the cell's walls, and halves those that do not descend. It gives up once it cannot go below toBeat.
func (l *likelihood) newton(c cell, p point, toBeat float64) (point, float64) {
	centre := c.centre()
	p = c.clamp(p)
	here := l.expand(&p, &centre)
	hasFolded := l.early < len(l.terms)
	firm := l.bernoulli() && hasFolded && here.hessian[axisTheta][axisTheta] > firmInformation*l.steepness*l.steepness

	for range maxNewtonSteps {
		if here.lowerBound(&c, &p) >= toBeat {
			break
		}

		next, decrement, hitWall := here.step(&c, p)
		logits := l.steepness * (math.Abs(next[0]-p[0]) + math.Abs(next[1]-p[1]) + math.Abs(next[2]-p[2]))
		converged := decrement < convergedDecrement*min(1, here.hessian[axisTheta][axisTheta])
		if !hitWall && (converged || firm && logits < lastStep) {
			return next, here.value - decrement/2
		}

		there := l.expand(&next, &centre)
		rounding := lossRounding * (1 + math.Abs(here.value))
		acceptable := here.value + rounding
		// A long step must really descend, or it could go to and fro between two walls that are equally high.
		if hitWall && here.gradient.dot(p.plus(-1, next)) > steepFall {
			acceptable = here.value - rounding
		}
		for halvings := 0; there.value > acceptable && halvings < maxHalvings; halvings++ {
			next = midpoint(p, next)
			there = l.expand(&next, &centre)
		}
		p, here = next, there
	}
	return p, here.value
}

// lowerBound is the least value in the cell of the tangent plane at p.
func (q *quadratic) lowerBound(c *cell, p *point) float64 {
	bound := q.value
	for i, slope := range q.gradient {
		bound += min(slope*(c[i].Min-p[i]), slope*(c[i].Max-p[i]))
	}
	return bound
}

// step returns where a Newton step from p leads, and whether a wall of the cell cut it short.
// The decrement is gᵀH⁻¹g, twice the fall that the quadratic predicts for the whole step.
func (q *quadratic) step(c *cell, p point) (next point, decrement float64, hitWall bool) {
	d := q.feasibleDirection(c, &p)
	for i := range d {
		decrement -= q.gradient[i] * d[i]
	}

	// The ratio test finds the first wall on the way.
	length, wall := 1.0, -1
	for i := range d {
		target := p[i] + d[i]
		allowed := c[i].Clamp(target)
		if allowed != target && (allowed-p[i])/d[i] <= length {
			length = (allowed - p[i]) / d[i]
			wall = i
		}
	}

	next = c.clamp(p.plus(length, d))
	if wall < 0 {
		return next, decrement, false
	}
	next[wall] = c[wall].Clamp(p[wall] + d[wall]) // exactly on it
	return next, decrement, true
}

// feasibleDirection is Newton's direction over the coordinates that no wall blocks.
func (q *quadratic) feasibleDirection(c *cell, p *point) point {
	blocked := func(i int, direction float64) bool {
		return direction < 0 && p[i] <= c[i].Min || direction > 0 && p[i] >= c[i].Max
	}
	var free [3]bool
	for i, slope := range q.gradient {
		free[i] = c[i].Width() > 0 && q.hessian[i][i] > 0 && !blocked(i, -slope)
	}

	// A coordinate whose gradient points inwards may still be led outwards by the others.
	for {
		d := q.solve(q.gradient.times(-1), free)
		i := 0
		for i < len(d) && !blocked(i, d[i]) {
			i++
		}
		if i == len(d) {
			return d
		}
		free[i] = false
	}
}

// solve returns H⁻¹·b over the free coordinates, by Gaussian elimination.
func (q *quadratic) solve(b point, free [3]bool) (d point) {
	h := q.hessian
	for i := range d {
		h[i][i] *= 1 + damping
		if free[i] {
			d[i] = b[i]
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
