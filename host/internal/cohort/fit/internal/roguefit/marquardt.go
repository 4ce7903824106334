package roguefit

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/gonum"
)

// The schedule of the damping λ is empirical.
const (
	firstDamping = 0.1  // above this a small gain may be the damping's doing, so it does not end the search
	dampingFall  = 4    // after a step that gains
	dampingRise  = 8    // after one that does not
	dampingFloor = 0.01 // added then, so that a tiny λ recovers at once
	mostDamping  = 1e4
)

// quadratic is a loss with its gradient and Gauss–Newton matrix (the upper triangle).
type quadratic struct {
	value    float64
	gradient parameters
	matrix   [size]parameters
}

// hold keeps parameter i where it is in the next step.
func (q *quadratic) hold(i int) {
	for j := range size {
		q.matrix[i][j] = 0
		q.matrix[j][i] = 0
	}
	q.matrix[i][i] = 1
	q.gradient[i] = 0
}

// prior is an independent normal belief about each parameter.
type prior struct{ mean, deviation parameters }

// addPrior adds −ln of the prior's density at p, less a constant.
func (q *quadratic) addPrior(belief *prior, p *parameters) {
	for i, deviation := range belief.deviation {
		precision := 1 / (deviation * deviation)
		distance := p[i] - belief.mean[i]
		q.value += precision * distance * distance / 2
		q.gradient[i] += precision * distance
		q.matrix[i][i] += precision
	}
}

// expansion sets q to a loss and its derivatives at p.
type expansion func(p *parameters, q *quadratic)

// levenbergMarquardt minimises a loss from p, until a step gains less than enough or the steps run out.
// It returns the point and its loss. gonum's optimisers take no bounds, and each d must stay in [0, 1].
func levenbergMarquardt(p parameters, steps int, enough float64, expand expansion) (parameters, float64) {
	here, there := &quadratic{}, &quadratic{}
	next := p
	expand(&next, here)
	damping := firstDamping
	for range steps {
		next = here.step(p, damping)
		expand(&next, there)
		gain := here.value - there.value
		if gain > 0 {
			p = next
			here, there = there, here
			damping /= dampingFall
		} else {
			damping = dampingRise*damping + dampingFloor
		}

		converged := math.Abs(gain) < enough && damping < firstDamping
		if converged || damping > mostDamping {
			break
		}
	}
	return p, here.value
}

// step returns p − (H + λ·diag H)⁻¹·gradient, projected so that each d lies in [0, 1].
// A d that is already at a bound, and is pushed outwards, is left out of the system.
func (q quadratic) step(p parameters, damping float64) parameters {
	decays := [...]int{forB + decay, forA + decay}
	for _, i := range decays {
		if p[i] == 0 && q.gradient[i] > 0 || p[i] == 1 && q.gradient[i] < 0 {
			q.hold(i)
		}
	}

	var matrix [size * size]float64
	for i, row := range q.matrix {
		copy(matrix[i*size:], row[:])
		matrix[i*size+i] *= 1 + damping
	}
	var lapack gonum.Implementation
	definite := lapack.Dpotrf(blas.Upper, size, matrix[:], size)
	if !definite {
		return p
	}
	move := q.gradient
	lapack.Dpotrs(blas.Upper, size, 1, matrix[:], size, move[:], 1)

	for i := range p {
		p[i] -= move[i]
	}
	for _, i := range decays {
		p[i] = min(max(p[i], 0), 1)
	}
	return p
}
