// Package qp solves the small subproblems of the warm solver. Each is over a box that holds 0, and
// has one positive semidefinite matrix H:
//
//	Minimize   g·x + ½·xᵀHx
//	Maximize   c·x,  subject to  f(x) + ½·xᵀHx ≤ 0  for one or two linear functions f
//
// The first is the primal active-set method (Nocedal and Wright, Numerical Optimization, section 16.5).
// The second solves a series of the first, to find its Lagrange multiplier. gonum has no solver that takes bounds.
package qp

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/lapack/gonum"

	"cobrah/internal/numeric"
	"cobrah/rogue/internal/problem"
)

// These are empirical. TestWarmSolverMatchesPlainOnRandomModels in package rogue guards them.
const (
	// H is singular where outcomes are few, so its diagonal is raised by a share and by an amount.
	relativeRidge = 1e-5
	absoluteRidge = 1e-30

	iterationsPerDimension = 6 // of the active-set method
)

// Program is a box and a matrix, with the last solution. The zero value is ready for Load.
type Program struct {
	X []float64 // the solution

	box     []problem.Interval
	hessian []float64 // H, row by row
	free    []int     // the coordinates of X that no wall holds

	// Memory.
	cholesky, solution, gradient []float64
	mixture                      Linear
}

// Load sets H, given row by row, and the box. X becomes 0.
func (p *Program) Load(hessian []float64, box []problem.Interval) {
	d := len(box)
	p.box = box
	p.hessian = append(p.hessian[:0], hessian...)
	p.solution = numeric.Resize(p.solution, d)
	p.gradient = numeric.Resize(p.gradient, d)
	p.X = numeric.Resize(p.X, d)
	clear(p.X)

	p.free = p.free[:0]
	for i, side := range box {
		p.hessian[i*d+i] = hessian[i*d+i]*(1+relativeRidge) + absoluteRidge
		if side.Min < 0 && side.Max > 0 {
			p.free = append(p.free, i)
		}
	}
}

// Quadratic is f(X) + ½·XᵀHX.
func (p *Program) Quadratic(f *Linear) float64 {
	value := f.Value
	for i, x := range p.X {
		value += x * (f.Gradient[i] + p.hessianTimesX(i)/2)
	}
	return value
}

// hessianTimesX is row i of H·X.
func (p *Program) hessianTimesX(i int) (sum float64) {
	for j, x := range p.X {
		sum += p.hessian[i*len(p.X)+j] * x
	}
	return sum
}

// solveFree returns H⁻¹·v over the free coordinates, in their order.
func (p *Program) solveFree(v func(i int) float64) []float64 {
	p.cholesky = p.cholesky[:0]
	for k, i := range p.free {
		p.solution[k] = v(i)
		for _, j := range p.free {
			p.cholesky = append(p.cholesky, p.hessian[i*len(p.X)+j])
		}
	}

	n := len(p.free)
	if n == 1 {
		p.solution[0] /= p.cholesky[0]
	}
	if n > 1 {
		var lapack gonum.Implementation
		definite := lapack.Dpotf2(blas.Upper, n, p.cholesky, n)
		if definite {
			lapack.Dpotrs(blas.Upper, n, 1, p.cholesky, n, p.solution, 1)
		}
	}
	return p.solution[:n]
}

// Minimize sets X to the minimum of gradient·x + ½·xᵀHx. It starts from the last solution.
func (p *Program) Minimize(gradient []float64) {
	downhill := func(i int) float64 { return -gradient[i] - p.hessianTimesX(i) }
	for range iterationsPerDimension * len(p.X) {
		wall := p.move(p.solveFree(downhill))
		if wall >= 0 {
			p.free = slices.Delete(p.free, wall, wall+1)
			continue
		}
		i := p.releasable(downhill)
		if i < 0 {
			return
		}
		p.free = append(p.free, i)
	}
}

// move takes a step in the free coordinates, as far as the first wall.
// It returns the place in free of the coordinate that met the wall, or −1.
func (p *Program) move(step []float64) (wall int) {
	length, wall := 1.0, -1
	for k, i := range p.free {
		target := p.X[i] + step[k]
		allowed := p.box[i].Clamp(target)
		if allowed != target && (allowed-p.X[i])/step[k] <= length {
			length = (allowed - p.X[i]) / step[k]
			wall = k
		}
	}
	for k, i := range p.free {
		if k != wall { // whose whole step is clamped, so that it lands exactly on the wall
			step[k] *= length
		}
		p.X[i] = p.box[i].Clamp(p.X[i] + step[k])
	}
	return wall
}

// releasable returns the first coordinate that is held at a wall although downhill is inwards, or −1.
func (p *Program) releasable(downhill func(i int) float64) int {
	for i, side := range p.box {
		if slices.Contains(p.free, i) {
			continue
		}
		direction := downhill(i)
		if direction > 0 && p.X[i] < side.Max || direction < 0 && p.X[i] > side.Min {
			return i
		}
	}
	return -1
}
