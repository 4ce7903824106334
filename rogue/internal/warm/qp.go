package warm

// This file solves the subproblem of each step. Each is over a box that holds 0, and has one positive semidefinite
// matrix H:
//
//	minimize   g·x + ½·xᵀHx
//	maximize   c·x,  subject to  f(x) + ½·xᵀHx ≤ 0  for one or two linear functions f
//
// The first is solved by the primal active-set method (Nocedal and Wright, Numerical Optimization, section 16.5). The
// second is solved as a series of the first, in search of its Lagrange multiplier. gonum has no solver that takes
// bounds. A wall is an end of a coordinate's range, and a coordinate is free if no wall holds it.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"

	"cobrah/internal/numeric"
)

// These are empirical. TestWarmSolverMatchesPlainOnRandomModels in package rogue guards them.
const (
	// H is singular where outcomes are few, so its diagonal is raised by a share and by an amount.
	relativeRidge = 1e-5
	absoluteRidge = 1e-30

	iterationsPerDimension = 6 // limits the iterations of the active-set method
)

// quadraticProgram is a box and a matrix, with the last solution. The zero value is ready for load.
type quadraticProgram struct {
	x []float64 // the solution

	box     []interval
	hessian []float64 // H, row by row
	free    []int     // the coordinates of x that no wall holds

	// Working memory.
	cholesky, solution, gradient []float64
	mixture                      linear
}

// load sets H, given row by row, and the box. x becomes 0.
func (p *quadraticProgram) load(hessian []float64, box []interval) {
	d := len(box)
	p.box = box
	p.hessian = append(p.hessian[:0], hessian...)
	p.solution = numeric.Resize(p.solution, d)
	p.gradient = numeric.Resize(p.gradient, d)
	p.x = numeric.Resize(p.x, d)
	clear(p.x)

	p.free = p.free[:0]
	for i, side := range box {
		p.hessian[i*d+i] = hessian[i*d+i]*(1+relativeRidge) + absoluteRidge
		if side.Min < 0 && side.Max > 0 {
			p.free = append(p.free, i)
		}
	}
}

// quadratic is f(x) + ½·xᵀHx.
func (p *quadraticProgram) quadratic(f *linear) float64 {
	value := f.value
	for i, x := range p.x {
		value += x * (f.gradient[i] + p.hessianTimesX(i)/2)
	}
	return value
}

// hessianTimesX is row i of H·x.
func (p *quadraticProgram) hessianTimesX(i int) (sum float64) {
	for j, x := range p.x {
		sum += p.hessian[i*len(p.x)+j] * x
	}
	return sum
}

// solveFree returns H⁻¹·v over the free coordinates, in their order.
func (p *quadraticProgram) solveFree(v func(i int) float64) []float64 {
	p.cholesky = p.cholesky[:0]
	for k, i := range p.free {
		p.solution[k] = v(i)
		for _, j := range p.free {
			p.cholesky = append(p.cholesky, p.hessian[i*len(p.x)+j])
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

// minimize sets x to the minimum of gradient·x + ½·xᵀHx. It starts from the last solution.
func (p *quadraticProgram) minimize(gradient []float64) {
	downhill := func(i int) float64 { return -gradient[i] - p.hessianTimesX(i) }
	for range iterationsPerDimension * len(p.x) {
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
func (p *quadraticProgram) move(step []float64) (wall int) {
	length, wall := 1.0, -1
	for k, i := range p.free {
		target := p.x[i] + step[k]
		allowed := p.box[i].Clamp(target)
		if allowed != target && (allowed-p.x[i])/step[k] <= length {
			length = (allowed - p.x[i]) / step[k]
			wall = k
		}
	}
	for k, i := range p.free {
		if k != wall { // whose whole step is clamped, so that it lands exactly on the wall
			step[k] *= length
		}
		p.x[i] = p.box[i].Clamp(p.x[i] + step[k])
	}
	return wall
}

// releasable returns the first coordinate that is held at a wall although downhill is inwards, or −1.
func (p *quadraticProgram) releasable(downhill func(i int) float64) int {
	for i, side := range p.box {
		if slices.Contains(p.free, i) {
			continue
		}
		direction := downhill(i)
		if direction > 0 && p.x[i] < side.Max || direction < 0 && p.x[i] > side.Min {
			return i
		}
	}
	return -1
}

// These constants of the search for the multiplier are empirical.
const (
	maxRootSteps   = 60
	rootTolerance  = 1e-5 // the share of τ by which a last step changes it
	rootBracket    = 1e-9 // the share of τ at which a bracket counts as a point
	rootGrowth     = 8    // the factor by which τ is tried further up or down while no bracket is known
	leastSlack     = 1e-9 // keeps τ above 0 where x = 0 lies on the constraint
	shareTolerance = 1e-5 // the accuracy of the shares in a mixture of two constraints
)

// maximize sets x to the maximum of gain·x, subject to quadratic(first) ≤ 0 and quadratic(second) ≤ 0.
// It returns the Lagrange multiplier: what a unit more of the binding constraint would gain.
// That is +∞ if no x is feasible, and x then comes nearest.
func (p *quadraticProgram) maximize(gain []float64, first, second *linear) (multiplier float64) {
	multiplier = p.maximizeUnder(gain, first)
	if p.quadratic(second) <= max(0, p.quadratic(first)) {
		return multiplier
	}
	multiplier = p.maximizeUnder(gain, second)
	if p.quadratic(first) <= max(0, p.quadratic(second)) {
		return multiplier
	}

	// Both bind, and so does some mixture of them. Bisection finds the one at whose solution they are equal.
	share := 0.5
	for step := 0.25; step > shareTolerance; step /= 2 {
		p.mixture.setSum(share, first, 1-share, second)
		multiplier = p.maximizeUnder(gain, &p.mixture)
		share += math.Copysign(step, first.at(p.x)-second.at(p.x))
	}
	return multiplier
}

// maximizeUnder is maximize with one constraint.
//
// With τ for the inverse of the multiplier, the solution minimises quadratic(constraint) − τ·gain·x. While
// the same walls hold x, the constraint is linear in τ², with the slope ½·gainᵀH⁻¹gain over the free
// coordinates. So this is Newton's method in τ² for the constraint's root, safeguarded by bisection.
func (p *quadraticProgram) maximizeUnder(gain []float64, constraint *linear) (multiplier float64) {
	bracket := interval{Min: -1, Max: math.Inf(1)}
	tau := 0.0
	for range maxRootSteps {
		floats.AddScaledTo(p.gradient, constraint.gradient, -tau, gain)
		p.minimize(p.gradient)
		violation := p.quadratic(constraint)
		gainLeft := p.gainToBestCorner(gain)
		switch {
		case violation > 0 && tau == 0:
			return math.Inf(1)
		case violation <= 0 && gainLeft <= 0: // only the box binds
			return 0
		case violation > 0:
			bracket.Max = tau
		default:
			bracket.Min = tau
		}

		next := math.Sqrt(tau*tau - 2*violation/p.inverseQuadraticForm(gain))
		converged := tau > 0 && math.Abs(next-tau) < rootTolerance*tau
		switch {
		case converged || bracket.Width() < rootBracket*tau:
			return 1 / tau
		case next > bracket.Min && next < bracket.Max:
			tau = next
		case math.IsInf(bracket.Max, 1):
			tau = max(rootGrowth*tau, (leastSlack-violation)/gainLeft)
		default:
			tau = max(math.Sqrt(bracket.Min*bracket.Max), bracket.Max/rootGrowth)
		}
	}
	return 1 / tau
}

// gainToBestCorner is how much higher gain·x is at the box's best corner than at x.
func (p *quadraticProgram) gainToBestCorner(gain []float64) (left float64) {
	for i, g := range gain {
		left += max(g*(p.box[i].Min-p.x[i]), g*(p.box[i].Max-p.x[i]))
	}
	return left
}

// inverseQuadraticForm is vᵀH⁻¹v over the free coordinates.
func (p *quadraticProgram) inverseQuadraticForm(v []float64) (form float64) {
	solution := p.solveFree(func(i int) float64 { return v[i] })
	for k, i := range p.free {
		form += solution[k] * v[i]
	}
	return form
}

// linear is the function value + gradient·x. Its methods reuse its memory.
type linear struct {
	value    float64
	gradient []float64
}

// at returns the function's value at x.
func (f *linear) at(x []float64) float64 { return f.value + floats.Dot(f.gradient, x) }

// setConstant makes f a constant function of so many coordinates.
func (f *linear) setConstant(value float64, dimensions int) {
	f.value = value
	f.gradient = numeric.Resize(f.gradient, dimensions)
	clear(f.gradient)
}

// setCopy makes f equal to g.
func (f *linear) setCopy(g *linear) {
	f.value = g.value
	f.gradient = append(f.gradient[:0], g.gradient...)
}

// setSum makes f the sum a·g + b·h.
func (f *linear) setSum(a float64, g *linear, b float64, h *linear) {
	f.value = a*g.value + b*h.value
	f.gradient = numeric.Resize(f.gradient, len(g.gradient))
	for i := range f.gradient {
		f.gradient[i] = a*g.gradient[i] + b*h.gradient[i]
	}
}
