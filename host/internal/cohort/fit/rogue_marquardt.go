package fit

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/gonum"
)

// The schedule of Levenberg and Marquardt's damping λ is empirical.
const (
	// firstDamping is where λ starts. Above it a small gain may be the damping's doing, so it does not end the search.
	firstDamping = 0.1
	dampingFall  = 4    // divides λ after a step that lowers the loss
	dampingRise  = 8    // multiplies λ after a step that does not
	dampingFloor = 0.01 // is added to λ as it rises, so that a tiny λ recovers at once
	mostDamping  = 1e4  // a larger λ ends the search
)

// quadratic is a loss at a point, with its gradient and the upper triangle of its Gauss–Newton matrix H.
type quadratic struct {
	value    float64
	gradient parameters
	hessian  [parameterCount]parameters
}

// hold keeps parameter i where it is in the next step.
func (q *quadratic) hold(i int) {
	for j := range parameterCount {
		q.hessian[i][j] = 0
		q.hessian[j][i] = 0
	}
	q.hessian[i][i] = 1
	q.gradient[i] = 0
}

// normalPrior is an independent normal distribution of each parameter.
type normalPrior struct{ mean, deviation parameters }

// addPrior adds −ln of the prior's density at p, less a constant: Σ (pᵢ − meanᵢ)² / (2·deviationᵢ²).
func (q *quadratic) addPrior(prior *normalPrior, p *parameters) {
	for i, deviation := range prior.deviation {
		precision := 1 / (deviation * deviation)
		distance := p[i] - prior.mean[i]
		q.value += precision * distance * distance / 2
		q.gradient[i] += precision * distance
		q.hessian[i][i] += precision
	}
}

// objective sets q to a loss and its derivatives at p.
type objective func(p *parameters, q *quadratic)

// levenbergMarquardt minimises a loss from p, until a step changes it by less than the tolerance or the steps run out.
// It returns the point and its loss. gonum's optimisers take no bounds, and each decay must stay in [0, 1].
func levenbergMarquardt(p parameters, steps int, tolerance float64, loss objective) (parameters, float64) {
	here, there := &quadratic{}, &quadratic{}
	next := p
	loss(&next, here)
	damping := firstDamping
	for range steps {
		next = here.step(p, damping)
		loss(&next, there)
		gain := here.value - there.value
		if gain > 0 {
			p = next
			here, there = there, here
			damping /= dampingFall
		} else {
			damping = dampingRise*damping + dampingFloor
		}

		converged := math.Abs(gain) < tolerance && damping < firstDamping
		if converged || damping > mostDamping {
			break
		}
	}
	return p, here.value
}

// step returns p − (H + λ·diag H)⁻¹·gradient, projected so that each decay lies in [0, 1].
// A decay that is already at a bound, and is pushed outwards, is left out of the system.
func (q quadratic) step(p parameters, damping float64) parameters {
	const n = parameterCount
	decays := [...]int{factorB + decay, factorA + decay}
	for _, i := range decays {
		if p[i] == 0 && q.gradient[i] > 0 || p[i] == 1 && q.gradient[i] < 0 {
			q.hold(i)
		}
	}

	var damped [n * n]float64
	for i, row := range q.hessian {
		copy(damped[i*n:], row[:])
		damped[i*n+i] *= 1 + damping
	}
	var lapack gonum.Implementation
	positiveDefinite := lapack.Dpotrf(blas.Upper, n, damped[:], n) // Cholesky's factorisation
	if !positiveDefinite {
		return p
	}
	solution := q.gradient
	lapack.Dpotrs(blas.Upper, n, 1, damped[:], n, solution[:], 1)

	for i := range p {
		p[i] -= solution[i]
	}
	for _, i := range decays {
		p[i] = min(max(p[i], 0), 1)
	}
	return p
}
