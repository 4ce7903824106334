package rogue

import "math"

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
		value, first, second := l.measure(t, l.steepness*t.at(p))
		first, second = first*l.steepness, second*l.steepness*l.steepness
		q.value += value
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
	// Where many outcomes hold θ, and only θ still counts, a step leaves an error of about half its square in logits.
	firm := l.concave() && !l.straining && l.early < len(l.terms) && q.hessian[0][0] > 10*l.steepness*l.steepness
	for range 100 {
		floor := q.value
		for i, g := range q.gradient {
			floor += min(g*(c[i].Min-p[i]), g*(c[i].Max-p[i]))
		}
		if floor >= toBeat {
			break
		}
		next, gain, walled := q.step(&c, p)
		length := l.steepness * (math.Abs(next[0]-p[0]) + math.Abs(next[1]-p[1]) + math.Abs(next[2]-p[2]))
		if !walled && (gain < 1e-7*min(1, q.hessian[0][0]) || firm && length < 0.01) {
			return next, q.value - gain/2
		}
		there := l.loss(&next, &mid)
		for tries := 0; there.value > q.value+1e-12*(1+math.Abs(q.value)) && tries < 30; tries++ {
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
