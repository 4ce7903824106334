package fast

// This file finds the maximum-likelihood estimate (θ̂, b̂₀, â₀): the point of the box with the least loss. Newton's
// method finds the minimum of one cell. For Bernoulli outcomes, cutting planes then rule out most other cells. A
// Gaussian loss is not convex, so each of its cells is searched from several starts.

import (
	"math"
	"slices"
)

// These are empirical.
const (
	worthSearching = 1e-8  // a cell is searched if its lower bound is this far below the best loss
	worthMoving    = 1e-10 // a point replaces the best one if its loss is lower by this
	maxThetaStarts = 50    // further starts in θ, for a loss with several local minima
)

// maximumLikelihood returns the maximum-likelihood estimate. The start affects only the time taken: any start gives the
// same fitted means.
func (l *likelihood) maximumLikelihood(start point) point {
	at := l.indexOf(start)
	best, leastLoss := l.newton(l.cell(at), start, math.Inf(1))
	if !l.bernoulli() {
		return l.multistart(best, leastLoss)
	}
	if l.cellCount() == 1 {
		return best
	}
	return l.bestCellByCuttingPlanes(at, best, leastLoss)
}

// bestCellByCuttingPlanes returns the minimum over all cells of a loss that is convex in the logits. It is given one
// cell that has been searched, with its minimum and the loss there.
func (l *likelihood) bestCellByCuttingPlanes(searched cellIndex, best point, leastLoss float64) point {
	l.tangentGap = l.lossPlane(best)
	l.listCells(leastLoss, leastLoss-worthSearching)
	at, open := l.nextCell(searched, leastLoss, leastLoss-worthSearching)
	for open {
		p, loss := l.newton(l.cell(at), best, math.Inf(1))
		gap := l.lossPlane(p)
		if loss < leastLoss-worthMoving {
			best, leastLoss, l.tangentGap = p, loss, gap
		}
		at, open = l.nextCell(at, loss, leastLoss-worthSearching)
	}
	return best
}

// lossPlane takes the tangent plane of the Bernoulli loss at p, by [likelihood.tangentPlane]. It returns the most that
// the plane falls anywhere in the box.
func (l *likelihood) lossPlane(p point) (gap float64) {
	l.fit(p)
	l.tangentPlane(p, func(t *term) float64 { return t.count*t.mean - t.sum })
	return max(0, -slices.Min(l.bRise)-slices.Min(l.aRise))
}

// multistart improves on the best point so far of a loss that may have several local minima in a cell. It searches each
// cell from each corner of its first states, at each θ of [likelihood.thetaStarts].
func (l *likelihood) multistart(best point, leastLoss float64) point {
	thetas := l.thetaStarts(best[axisTheta])
	if l.earlyTerms == 0 && len(thetas) == 1 {
		return best
	}

	searchCell := func(c cell) {
		for _, theta := range thetas {
			for _, b := range ends(c[axisB]) {
				for _, a := range ends(c[axisA]) {
					p, loss := l.newton(c, point{theta, b, a}, leastLoss)
					if loss < leastLoss-worthMoving {
						best, leastLoss = p, loss
					}
				}
			}
		}
	}
	for b := range len(l.bKnots) - 1 {
		for a := range len(l.aKnots) - 1 {
			searchCell(l.cell(cellIndex{b: b, a: a}))
		}
	}
	return best
}

// thetaStarts returns the θs from which to search: the given one and, if θ's range is wider than a logit, further ones
// about a logit apart.
func (l *likelihood) thetaStarts(first float64) []float64 {
	thetas := []float64{first}
	side := l.box[axisTheta]
	steps := min(math.Ceil(l.steepness*side.Width()), maxThetaStarts)
	if steps > 1 {
		for k := 0.0; k <= steps; k++ {
			thetas = append(thetas, side.Min+side.Width()*k/steps)
		}
	}
	return thetas
}

// ends returns the distinct ends of a side.
func ends(side interval) []float64 { return slices.Compact([]float64{side.Min, side.Max}) }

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

	// Once the information about θ exceeds firmInformation, and the arm has forgotten its first state, a Newton step
	// leaves an error of about half its square, in logits. A step shorter than lastStep can then be the last.
	firmInformation = 10
	lastStep        = 0.01
)

// quadratic is the second-order expansion of a function around a point: its value, its gradient, and the upper triangle
// of its Hessian H.
type quadratic struct {
	value    float64
	gradient point
	hessian  [3]point
}

// add adds a function of a term's predictor, given its value and its first two derivatives in θ. The chain rule gives
// the derivatives in b₀ and a₀, with the slopes that the term's ramps have at centre.
func (q *quadratic) add(t *term, centre *point, value, first, second float64) {
	q.value += value
	q.gradient[axisTheta] += first
	q.hessian[axisTheta][axisTheta] += second
	if t.forgotFirstState() {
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

// hessianTimes returns H·d.
func (q *quadratic) hessianTimes(d point) point {
	h := &q.hessian
	return point{
		h[0][0]*d[0] + h[0][1]*d[1] + h[0][2]*d[2],
		h[0][1]*d[0] + h[1][1]*d[1] + h[1][2]*d[2],
		h[0][2]*d[0] + h[1][2]*d[1] + h[2][2]*d[2],
	}
}

// at returns the value after the step d.
func (q *quadratic) at(d point) float64 {
	return q.value + q.gradient.dot(d) + q.hessianTimes(d).dot(d)/2
}

// lossQuadratic expands the loss around p, with the Fisher information for its Hessian. As p may lie on a kink, the
// derivatives are those of the cell with the given centre.
func (l *likelihood) lossQuadratic(p, centre *point) (q quadratic) {
	for i := range l.terms {
		t := &l.terms[i]
		value, first, second := l.loss(t, l.steepness*t.predictorAt(p))
		q.add(t, centre, value, first*l.steepness, second*l.steepness*l.steepness)
	}
	return q
}

// newton returns the minimum of the loss in one cell, and the loss there. It starts from p, takes Newton steps that
// stop at the cell's walls, and halves any step that does not descend. It gives up once the loss cannot go below
// cutoff.
func (l *likelihood) newton(c cell, p point, cutoff float64) (point, float64) {
	centre := c.centre()
	p = c.clamp(p)
	here := l.lossQuadratic(&p, &centre)
	hasFolded := l.earlyTerms < len(l.terms)
	firm := l.bernoulli() && hasFolded && here.hessian[axisTheta][axisTheta] > firmInformation*l.steepness*l.steepness

	for range maxNewtonSteps {
		if here.lowerBound(&c, &p) >= cutoff {
			break
		}

		next, decrement, hitWall := here.newtonStep(&c, p)
		logits := l.steepness * (math.Abs(next[0]-p[0]) + math.Abs(next[1]-p[1]) + math.Abs(next[2]-p[2]))
		converged := decrement < convergedDecrement*min(1, here.hessian[axisTheta][axisTheta])
		if !hitWall && (converged || firm && logits < lastStep) {
			return next, here.value - decrement/2
		}

		there := l.lossQuadratic(&next, &centre)
		rounding := lossRounding * (1 + math.Abs(here.value))
		acceptable := here.value + rounding
		// A long step must really descend, or it could go to and fro between two walls that are equally high.
		if hitWall && here.gradient.dot(p.addScaled(-1, next)) > steepFall {
			acceptable = here.value - rounding
		}
		for halvings := 0; there.value > acceptable && halvings < maxHalvings; halvings++ {
			next = midpoint(p, next)
			there = l.lossQuadratic(&next, &centre)
		}
		p, here = next, there
	}
	return p, here.value
}

// lowerBound returns the least value that the tangent plane at p takes in a cell.
func (q *quadratic) lowerBound(c *cell, p *point) float64 {
	bound := q.value
	for i, slope := range q.gradient {
		bound += min(slope*(c[i].Min-p[i]), slope*(c[i].Max-p[i]))
	}
	return bound
}

// newtonStep returns where a Newton step from p leads, and whether a wall of the cell cut it short.
// The decrement is gᵀH⁻¹g, twice the fall that the quadratic predicts for the whole step.
func (q *quadratic) newtonStep(c *cell, p point) (next point, decrement float64, hitWall bool) {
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

	next = c.clamp(p.addScaled(length, d))
	if wall < 0 {
		return next, decrement, false
	}
	next[wall] = c[wall].Clamp(p[wall] + d[wall]) // exactly on the wall, whatever the rounding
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
		d := q.solve(q.gradient.scaled(-1), free)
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
