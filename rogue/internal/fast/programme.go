package fast

import "math"

// mixHalvings is how often the share of each ball is bisected where both bind. It leaves an error below [precision].
const mixHalvings = 16

// programme is the search of one cell with the balls taken to second order around a point: to maximise
// gain·step, over the steps that stay in the cell and in the balls. It is solved exactly.
type programme struct {
	gain          point
	steps         cell
	divergence    quadratic // with the Fisher information for its Hessian, which serves every ball
	shift         float64
	shiftGradient point
	omitted       struct{ divergence, shift float64 } // the parts of their curvatures in θ that this Hessian leaves out
}

// optimum is the step that gains most within a ball or, if none is feasible, the one that comes nearest to it.
type optimum struct {
	step       point
	ball       ball
	feasible   bool
	multiplier float64 // μ, the rise in the violation for each unit of gain; 0 if the ball does not bind
}

// violation returns how far a step leads outside a ball.
func (p *programme) violation(b ball) quadratic {
	q := p.divergence
	q.value -= b.kappa*p.shift + b.limit
	q.gradient = q.gradient.plus(-b.kappa, p.shiftGradient)
	return q
}

// fits reports whether a ball's true curvature in θ is between 0 and twice the programme's.
// In the tails of the mean it is not, and a point may seem best only because all is flat there.
func (p *programme) fits(b ball) bool {
	omitted := p.omitted.divergence - b.kappa*p.omitted.shift
	return math.Abs(omitted) < p.divergence.hessian[axisTheta][axisTheta]
}

func (p *programme) admits(b ball, step point) bool {
	q := p.violation(b)
	return q.at(step) <= 0
}

// within solves the programme for two balls. A mix of them is a ball that holds all that they share,
// so where both bind, the answer is that of the mix whose optimum lies on both.
func (p *programme) within(first, second ball) optimum {
	best := p.withinOne(first)
	if first == second || !best.feasible || p.admits(second, best.step) {
		return best
	}
	best = p.withinOne(second)
	if !best.feasible || p.admits(first, best.step) {
		return best
	}

	shares := interval{Min: 0, Max: 1} // of the second
	for range mixHalvings {
		share := shares.Mid()
		best = p.withinOne(first.toward(second, share))
		if !best.feasible {
			break
		}
		if p.admits(second, best.step) {
			shares.Max = share
		} else {
			shares.Min = share
		}
	}
	return best
}

func (p *programme) withinOne(b ball) optimum {
	q := p.violation(b)
	var free [3]bool
	for i, side := range p.steps {
		free[i] = side.Width() > 0 && q.hessian[i][i] > 0
	}
	best := p.withWalls(&q, len(free), free, point{})
	best.ball = b
	return best
}

// withWalls solves the programme with only the walls of the first so many axes. Coordinates that are not free
// stay as in step. If a convex programme's optimum without a wall lies past it, that with it lies on it (Seidel, 1991).
func (p *programme) withWalls(q *quadratic, axes int, free [3]bool, step point) optimum {
	if axes == 0 {
		return p.withoutWalls(q, free, step)
	}
	axis := axes - 1
	best := p.withWalls(q, axis, free, step)
	step[axis] = p.steps[axis].Clamp(best.step[axis])
	if step[axis] == best.step[axis] {
		return best
	}
	free[axis] = false
	return p.withWalls(q, axis, free, step)
}

// withoutWalls maximises over the ellipsoid q ≤ 0 in the free coordinates. With q least at its centre, that is
//
//	centre + μ·H⁻¹·gain,   where μ² = −2·q(centre) / (gainᵀ·H⁻¹·gain).
func (p *programme) withoutWalls(q *quadratic, free [3]bool, step point) optimum {
	gradient := q.gradient.plus(1, q.curve(step))
	centre := step.plus(-1, q.solve(gradient, free))
	least := q.at(centre)
	direction := q.solve(p.gain, free)
	reach := p.gain.dot(direction)
	if least > 0 || reach <= 0 {
		return optimum{step: centre, feasible: least <= 0}
	}
	multiplier := math.Sqrt(-2 * least / reach)
	return optimum{step: centre.plus(multiplier, direction), feasible: true, multiplier: multiplier}
}
