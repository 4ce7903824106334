package fast

import (
	"math"

	"cobrah/rogue/internal/problem"
)

// These are empirical.
const (
	maxSQPSteps = 12
	// mostWeight is the weight of a ball that a cell does not reach. It rules out the cells that are no nearer.
	mostWeight = 1e6
)

// cuttingPlanes searches a lobe that is convex in the logits, beginning in the cell of a guess.
// It reports whether it finished. If not, the best point is still a feasible one.
func (s *search) cuttingPlanes(guess point) bool {
	at := s.indexOf(guess)
	height, converged := s.sqp(s.cell(at), guess)
	if converged {
		s.listCells(height, -s.toBeat())
	}
	for converged {
		next, open := s.nextCell(at, height, -s.toBeat())
		if !open {
			return true
		}
		at = next
		height, converged = s.sqp(s.cell(at), s.best)
	}
	return false
}

// sqp searches one cell by sequential quadratic programming (Nocedal and Wright, Numerical Optimization, 2006,
// chapter 18). If it converges where the ball is convex, it leaves a [search.lagrangianPlane] and returns its height.
func (s *search) sqp(c cell, p point) (height float64, converged bool) {
	p = c.clamp(p)
	for range maxSQPSteps {
		model := s.expandBalls(&c, p)
		best := model.within(s.lobe, s.outer)
		violation := model.violation(best.ball)
		next := c.clamp(p.plus(1, best.step))

		// Where the model fits, its error at the end of the step is less than this.
		secondOrder := best.step.dot(violation.curve(best.step))
		negligible := best.multiplier*precision/s.steepness + convergedDecrement
		if secondOrder >= negligible {
			p = next
			continue
		}

		if !model.fits(best.ball) || math.IsNaN(secondOrder) {
			break
		}
		if best.feasible {
			s.offer(next)
		}
		return s.lagrangianPlane(p, &violation, &best), true
	}
	return 0, false
}

// expandBalls returns the programme of a cell around p. An outcome's derivatives in its logit are
//
//	of D          v·(z − ẑ),   then v + v(1 − 2g)(z − ẑ)
//	of the shift  v,           then v(1 − 2g).
func (s *search) expandBalls(c *cell, p point) programme {
	centre := c.centre()
	model := programme{gain: s.now.gradient(&centre)}
	for i, side := range c {
		model.steps[i] = interval{Min: side.Min - p[i], Max: side.Max - p[i]}
	}

	for i := range s.terms {
		t := &s.terms[i]
		z := s.steepness * t.at(&p)
		g, v, softplus := logistic(z)
		divergence := t.weight * (g*(z-t.logit) - softplus + t.softplus)
		first := t.weight * v * s.steepness
		information := first * s.steepness
		model.divergence.add(t, &centre, divergence, first*(z-t.logit), information)
		model.shift += t.weight * (g - t.mean)
		model.omitted.divergence += information * (1 - 2*g) * (z - t.logit)
		model.omitted.shift += information * (1 - 2*g)
	}
	model.shiftGradient = model.divergence.hessian[axisTheta].times(1 / s.steepness)
	return model
}

// lagrangianPlane finds a plane height + bRise + aRise that lies under minus the value of every feasible point.
// There the violation is at most 0, and so is its tangent plane T at p. So for any weight λ ≥ 0
//
//	−value ≥ λ·T − value,
//
// and the right side is taken at the θ where it is least. The optimum's own multiplier, λ = 1/μ, makes that tight.
func (s *search) lagrangianPlane(p point, violation *quadratic, best *optimum) (height float64) {
	thetas := s.box[axisTheta]
	slope := violation.gradient[axisTheta]
	belowWall := p[axisTheta]+best.step[axisTheta] < thetas.Max-sameKnot
	weight := 0.0
	switch {
	case !best.feasible:
		weight = mostWeight
	case belowWall && slope > 0:
		weight = 1 / slope // which is nearly 1/μ, and cancels θ exactly
	case best.multiplier > 0:
		weight = 1 / best.multiplier
	}
	weight = min(weight, mostWeight)

	s.tangentPlane(p, func(t *term) float64 {
		z := s.steepness * t.at(&p)
		_, derivative := s.constraint(t, problem.Exactly(z), best.ball.kappa)
		return weight * derivative
	})
	for k, knot := range s.bKnots {
		s.bRise[k] -= s.now.b.at(knot)
	}
	for k, knot := range s.aKnots {
		s.aRise[k] += s.now.a.at(knot)
	}

	atTheta := func(theta float64) float64 {
		return weight*(violation.value+slope*(theta-p[axisTheta])) - theta
	}
	return min(atTheta(thetas.Min), atTheta(thetas.Max))
}
