package fit

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/gonum"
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
		q.matrix[i][j], q.matrix[j][i] = 0, 0
	}
	q.matrix[i][i], q.gradient[i] = 1, 0
}

// prior is an independent normal belief about each parameter.
type prior struct{ centre, spread parameters }

func (q *quadratic) addPrior(belief *prior, p *parameters) {
	for i, spread := range belief.spread {
		precision, off := 1/(spread*spread), p[i]-belief.centre[i]
		q.value += precision * off * off / 2
		q.gradient[i] += precision * off
		q.matrix[i][i] += precision
	}
}

// descend minimises a loss by damped Gauss–Newton steps (Levenberg–Marquardt),
// keeping each d in [0, 1], until a step gains less than enough. gonum's optimisers take no bounds.
func descend(p parameters, steps int, enough float64, expand func(*parameters, *quadratic)) (parameters, float64) {
	here, there, next, damping := &quadratic{}, &quadratic{}, p, 0.1
	expand(&next, here)
	for range steps {
		next = here.step(p, damping)
		expand(&next, there)
		gain := here.value - there.value
		if gain > 0 {
			p, here, there, damping = next, there, here, damping/4
		} else {
			damping = 8*damping + 0.01
		}
		if math.Abs(gain) < enough && damping < 0.1 || damping > 1e4 {
			break
		}
	}
	return p, here.value
}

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
	move, lapack := q.gradient, gonum.Implementation{}
	if !lapack.Dpotrf(blas.Upper, size, matrix[:], size) {
		return p
	}
	lapack.Dpotrs(blas.Upper, size, 1, matrix[:], size, move[:], 1)
	for i := range p {
		p[i] -= move[i]
	}
	for _, i := range decays {
		p[i] = min(max(p[i], 0), 1)
	}
	return p
}

// starts are dynamics to search from, since clipping leaves many local optima.
// Each factor forgets quickly, slowly or never, and plays push it either way.
var starts = func() (all []parameters) {
	shape := func(d, rested, played float64) []float64 { // by the levels that it tends to
		return []float64{d, max(1-d, 0.02) * rested, max(1-d, 0.02) * played}
	}
	for _, d := range [][2]float64{{0.3, 0.3}, {0.7, 0.7}, {0.93, 0.93}, {0.3, 0.93}, {1, 0.5}} {
		for _, levels := range [][4]float64{{0.9, 0.1, 0.1, 0.9}, {2, -4, -1, 4}, {0.1, 0.9, 0.9, 0.1}, {1.2, -1, 0.9, 0.9}} {
			var p parameters
			copy(p[forB:], shape(d[0], levels[0], levels[1]))
			copy(p[forA:], shape(d[1], levels[2], levels[3]))
			all = append(all, p)
		}
	}
	return all
}()
