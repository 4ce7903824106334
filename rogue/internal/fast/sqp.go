package fast

import (
	"math"

	"cobrah/rogue/internal/problem"
)

// These are empirical.
const (
	maxSQPSteps = 12
	// maxMultiplier is the weight λ in [boundSearch.lagrangianPlane] for a cell that does not reach the ball. It rules
	// out the other cells that are no nearer.
	maxMultiplier = 1e6
)

// cuttingPlanes searches a lobe that is convex in the logits, by sequential quadratic programming in one cell after
// another, beginning with the cell of a guess. It reports whether it finished. If it did not, the best point so far
// still lies in the region.
func (s *boundSearch) cuttingPlanes(guess point) bool {
	at := s.indexOf(guess)
	height, converged := s.sqp(s.cell(at), guess)
	if converged {
		s.listCells(height, -s.cutoff())
	}
	for converged {
		next, open := s.nextCell(at, height, -s.cutoff())
		if !open {
			return true
		}
		at = next
		height, converged = s.sqp(s.cell(at), s.best)
	}
	return false
}

// sqp searches one cell by sequential quadratic programming (Nocedal and Wright, Numerical Optimization, 2006, chapter
// 18). If it converges where the ball is convex, it leaves a [boundSearch.lagrangianPlane] and returns its height.
func (s *boundSearch) sqp(c cell, p point) (height float64, converged bool) {
	p = c.clamp(p)
	for range maxSQPSteps {
		model := s.subproblemAt(&c, p)
		best := model.solve(s.lobe, s.outer)
		violation := model.violation(best.ball)
		next := c.clamp(p.addScaled(1, best.step))

		// Where the model fits, its error at the end of the step is less than this.
		secondOrder := best.step.dot(violation.hessianTimes(best.step))
		negligible := best.multiplier*precision/s.steepness + convergedDecrement
		if secondOrder >= negligible {
			p = next
			continue
		}

		if !model.curvatureFits(best.ball) || math.IsNaN(secondOrder) {
			break
		}
		if best.feasible {
			s.offer(next)
		}
		return s.lagrangianPlane(p, &violation, &best), true
	}
	return 0, false
}

// subproblemAt returns the subproblem of a cell around p. An outcome's first and second derivatives in its logit z are
//
//	of D          v·(z − ẑ),   then v + v(1 − 2g)(z − ẑ)
//	of the shift  v,           then v(1 − 2g).
func (s *boundSearch) subproblemAt(c *cell, p point) subproblem {
	centre := c.centre()
	model := subproblem{objective: s.state.predictorGradient(&centre)}
	for i, side := range c {
		model.steps[i] = interval{Min: side.Min - p[i], Max: side.Max - p[i]}
	}

	for i := range s.terms {
		t := &s.terms[i]
		z := s.steepness * t.predictorAt(&p)
		g, v, softplus := logistic(z)
		divergence := t.count * (g*(z-t.logit) - softplus + t.softplus)
		first := t.count * v * s.steepness
		information := first * s.steepness
		model.divergence.add(t, &centre, divergence, first*(z-t.logit), information)
		model.shift += t.count * (g - t.mean)
		model.omittedCurvature.divergence += information * (1 - 2*g) * (z - t.logit)
		model.omittedCurvature.shift += information * (1 - 2*g)
	}
	model.shiftGradient = model.divergence.hessian[axisTheta].scaled(1 / s.steepness)
	return model
}

// lagrangianPlane finds a cutting plane that lies under minus the predictor at every point of the ball, and returns its
// height. In the ball the violation is at most 0, and so is the violation's tangent plane T at p. So for any weight λ ≥
// 0
//
//	−predictor ≥ λ·T − predictor,
//
// and the plane is the right side, at the θ where that is least. The optimum's own multiplier, λ = 1/μ, makes the plane
// tight.
func (s *boundSearch) lagrangianPlane(p point, violation *quadratic, best *optimum) (height float64) {
	thetas := s.box[axisTheta]
	slope := violation.gradient[axisTheta]
	belowWall := p[axisTheta]+best.step[axisTheta] < thetas.Max-sameKnot
	weight := 0.0
	switch {
	case !best.feasible:
		weight = maxMultiplier
	case belowWall && slope > 0:
		weight = 1 / slope // which is nearly 1/μ, and cancels θ exactly
	case best.multiplier > 0:
		weight = 1 / best.multiplier
	}
	weight = min(weight, maxMultiplier)

	s.tangentPlane(p, func(t *term) float64 {
		z := s.steepness * t.predictorAt(&p)
		_, derivative := s.constraintTerm(t, problem.Exactly(z), best.ball.kappa)
		return weight * derivative
	})
	for k, knot := range s.bKnots {
		s.bRise[k] -= s.state.b.at(knot)
	}
	for k, knot := range s.aKnots {
		s.aRise[k] += s.state.a.at(knot)
	}

	atTheta := func(theta float64) float64 {
		return weight*(violation.value+slope*(theta-p[axisTheta])) - theta
	}
	return min(atTheta(thetas.Min), atTheta(thetas.Max))
}

// mixHalvings is how many steps of bisection find the mix of two balls that both bind. They leave an error below
// [precision].
const mixHalvings = 16

// subproblem is one step of sequential quadratic programming in a cell. The divergence D and the shift are expanded
// around the current point, and the step p maximises objective·p, subject to staying in the cell and to
//
//	D + ∇D·p + ½·pᵀHp − κ·(shift + ∇shift·p) ≤ limit
//
// for each ball. H is the Fisher information. In three dimensions this is solved exactly.
type subproblem struct {
	objective     point     // the gradient of the predictor in the coming round
	steps         cell      // the steps that stay in the cell
	divergence    quadratic // D, ∇D and H
	shift         float64
	shiftGradient point
	// omittedCurvature has the parts of the second derivatives in θ that H leaves out.
	omittedCurvature struct{ divergence, shift float64 }
}

// optimum is the step with the highest objective within a ball or, if no step is feasible, the step that comes nearest
// to the ball.
type optimum struct {
	step       point
	ball       ball
	feasible   bool
	multiplier float64 // μ, the rise in the violation for each unit of the objective; 0 if the ball does not bind
}

// violation returns a ball's violation as a quadratic function of the step.
func (p *subproblem) violation(b ball) quadratic {
	q := p.divergence
	q.value -= b.kappa*p.shift + b.limit
	q.gradient = q.gradient.addScaled(-b.kappa, p.shiftGradient)
	return q
}

// curvatureFits reports whether the true curvature of a ball's violation in θ is between 0 and twice the subproblem's.
// In the tails of the mean it is not, and a point may seem best only because everything is flat there.
func (p *subproblem) curvatureFits(b ball) bool {
	omitted := p.omittedCurvature.divergence - b.kappa*p.omittedCurvature.shift
	return math.Abs(omitted) < p.divergence.hessian[axisTheta][axisTheta]
}

func (p *subproblem) allows(b ball, step point) bool {
	q := p.violation(b)
	return q.at(step) <= 0
}

// solve solves the subproblem for two balls. A mix of the two is a ball that holds their intersection. So where both
// bind, the answer is that for the mix whose optimum lies on both.
func (p *subproblem) solve(first, second ball) optimum {
	best := p.solveForBall(first)
	if first == second || !best.feasible || p.allows(second, best.step) {
		return best
	}
	best = p.solveForBall(second)
	if !best.feasible || p.allows(first, best.step) {
		return best
	}

	shares := interval{Min: 0, Max: 1} // the bracket of the second ball's share in the mix
	for range mixHalvings {
		share := shares.Mid()
		best = p.solveForBall(first.mixWith(second, share))
		if !best.feasible {
			break
		}
		if p.allows(second, best.step) {
			shares.Max = share
		} else {
			shares.Min = share
		}
	}
	return best
}

func (p *subproblem) solveForBall(b ball) optimum {
	q := p.violation(b)
	var free [3]bool
	for i, side := range p.steps {
		free[i] = side.Width() > 0 && q.hessian[i][i] > 0
	}
	best := p.solveWithWalls(&q, len(free), free, point{})
	best.ball = b
	return best
}

// solveWithWalls solves the subproblem for the violation q, with only the walls of the first so many axes. Coordinates
// that are not free keep their values in step. It adds one axis at a time: if the optimum of a convex programme without
// a wall lies past that wall, the optimum with the wall lies on it (Seidel, 1991).
func (p *subproblem) solveWithWalls(q *quadratic, axes int, free [3]bool, step point) optimum {
	if axes == 0 {
		return p.solveWithoutWalls(q, free, step)
	}
	axis := axes - 1
	best := p.solveWithWalls(q, axis, free, step)
	step[axis] = p.steps[axis].Clamp(best.step[axis])
	if step[axis] == best.step[axis] {
		return best
	}
	free[axis] = false
	return p.solveWithWalls(q, axis, free, step)
}

// solveWithoutWalls maximises the objective c over the ellipsoid q ≤ 0, in the free coordinates. q is least at the
// ellipsoid's centre, and the maximum is at
//
//	centre + μ·H⁻¹·c,   where μ² = −2·q(centre) / (cᵀ·H⁻¹·c).
func (p *subproblem) solveWithoutWalls(q *quadratic, free [3]bool, step point) optimum {
	gradient := q.gradient.addScaled(1, q.hessianTimes(step))
	centre := step.addScaled(-1, q.solve(gradient, free))
	least := q.at(centre)
	direction := q.solve(p.objective, free)
	reach := p.objective.dot(direction)
	if least > 0 || reach <= 0 {
		return optimum{step: centre, feasible: least <= 0}
	}
	multiplier := math.Sqrt(-2 * least / reach)
	return optimum{step: centre.addScaled(multiplier, direction), feasible: true, multiplier: multiplier}
}
