package qp

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"cobrah/rogue/internal/problem"
)

// These are empirical, as those in qp.go.
const (
	maxRootSteps   = 60
	rootTolerance  = 1e-5 // the share of τ by which a last step changes it
	rootBracket    = 1e-9 // the share of τ at which a bracket counts as a point
	rootGrowth     = 8    // the factor by which τ is tried further up or down while no bracket is known
	leastSlack     = 1e-9 // keeps τ above 0 where x = 0 lies on the constraint
	shareTolerance = 1e-5 // of the mixture of two constraints
)

// Maximize sets X to the maximum of gain·x, subject to Quadratic(first) ≤ 0 and Quadratic(second) ≤ 0.
// It returns the Lagrange multiplier: what a unit more of the binding constraint would gain.
// That is +∞ if no x is feasible, and X then comes nearest.
func (p *Program) Maximize(gain []float64, first, second *Linear) (multiplier float64) {
	multiplier = p.maximizeUnder(gain, first)
	if p.Quadratic(second) <= max(0, p.Quadratic(first)) {
		return multiplier
	}
	multiplier = p.maximizeUnder(gain, second)
	if p.Quadratic(first) <= max(0, p.Quadratic(second)) {
		return multiplier
	}

	// Both bind, and so does some mixture of them. Bisection finds the one at whose solution they are equal.
	share := 0.5
	for step := 0.25; step > shareTolerance; step /= 2 {
		p.mixture.SetSum(share, first, 1-share, second)
		multiplier = p.maximizeUnder(gain, &p.mixture)
		share += math.Copysign(step, first.At(p.X)-second.At(p.X))
	}
	return multiplier
}

// maximizeUnder is Maximize with one constraint.
//
// With τ for the inverse of the multiplier, the solution minimises Quadratic(constraint) − τ·gain·x. While
// the same walls hold x, the constraint is linear in τ², with the slope ½·gainᵀH⁻¹gain over the free
// coordinates. So this is Newton's method in τ² for the constraint's root, safeguarded by bisection.
func (p *Program) maximizeUnder(gain []float64, constraint *Linear) (multiplier float64) {
	bracket := problem.Interval{Min: -1, Max: math.Inf(1)}
	tau := 0.0
	for range maxRootSteps {
		floats.AddScaledTo(p.gradient, constraint.Gradient, -tau, gain)
		p.Minimize(p.gradient)
		violation := p.Quadratic(constraint)
		gainLeft := p.gainLeft(gain)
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

		next := math.Sqrt(tau*tau - 2*violation/p.inverseForm(gain))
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

// gainLeft is how much higher gain·x is at the box's best corner than at X.
func (p *Program) gainLeft(gain []float64) (left float64) {
	for i, g := range gain {
		left += max(g*(p.box[i].Min-p.X[i]), g*(p.box[i].Max-p.X[i]))
	}
	return left
}

// inverseForm is vᵀH⁻¹v over the free coordinates.
func (p *Program) inverseForm(v []float64) (form float64) {
	solution := p.solveFree(func(i int) float64 { return v[i] })
	for k, i := range p.free {
		form += solution[k] * v[i]
	}
	return form
}
