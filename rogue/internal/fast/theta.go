package fast

import (
	"math"

	"cobrah/rogue/internal/problem"
)

// These are empirical.
const (
	maxRootSteps = 60
	rootBracket  = 1e-7 // the width at which bisection ends
	// lastRootStep ends Newton's method, as a share of a logit or of the distance from θ̂, whichever is less.
	lastRootStep = 4e-3
	// pastTheWall is how many logits past the box the largest θ is followed. It exceeds
	// trustedMargin, so a bound that is well past the wall stays on it whatever margin is taken off.
	pastTheWall = 0.3
)

// largestTheta returns the largest θ up to limit that the ball admits with the first states of c,
// which include the estimate's. It is Newton's method on the violation, safeguarded by bisection.
func (r *region) largestTheta(b ball, c cell, guess, limit float64) float64 {
	estimate := r.mle[axisTheta]
	bracket := interval{Min: estimate, Max: limit}
	seenOutside := false
	theta := bracket.Clamp(guess)
	for range maxRootSteps {
		c[axisTheta] = problem.Exactly(theta)
		violation, slope := r.leastViolation(b, &c)
		if violation > 0 {
			bracket.Max = theta
			seenOutside = true
		} else {
			bracket.Min = theta
		}
		if bracket.Width() < rootBracket {
			return theta
		}

		next := theta - violation/slope
		switch {
		case slope > 0 && next == bracket.Clamp(next):
			if math.Abs(next-theta) < lastRootStep*min(theta-estimate, 1/r.steepness) {
				return next
			}
			theta = next
		case seenOutside:
			theta = bracket.Mid()
		default:
			theta = limit
		}
	}
	return theta
}

// approximateWidth is how far a ball reaches above θ̂ if the divergence is quadratic. A shift δ of all
// logits gives D − κ·shift ≈ I·δ²/2 − κ·I·δ, which meets the limit at δ = κ + √(κ² + 2·limit/I).
func (r *region) approximateWidth(b ball) float64 {
	return (b.kappa + math.Sqrt(b.kappa*b.kappa+2*b.limit/r.information)) / r.steepness
}

// bracketTheta brackets the largest θ of the region. The low end holds the first state at its estimate, so it
// is feasible. The high end frees each logit from the others. width, if positive, guesses the distance from θ̂.
func (r *region) bracketTheta(width float64) interval {
	low, binding := r.largestAtEstimate(width)
	wall := r.box[axisTheta].Max
	if r.early == 0 || low >= wall {
		return problem.Exactly(low)
	}

	high := max(low, r.largestTheta(binding, r.box, low, wall))
	if binding != r.outer && r.lowerLobeMayReach(high) {
		high = wall
	}
	return interval{Min: low, Max: high}
}

// largestAtEstimate returns the largest θ with the first state at its estimate, and the ball that ends it.
func (r *region) largestAtEstimate(width float64) (theta float64, binding ball) {
	estimate := r.mle[axisTheta]
	wall := r.box[axisTheta].Max
	binding, other := r.outer, r.upper
	if r.approximateWidth(r.upper) < r.approximateWidth(r.outer) {
		binding, other = r.upper, r.outer
	}
	if width <= 0 {
		width = r.approximateWidth(binding)
	}
	if math.IsNaN(width) { // there is no information
		width = wall - estimate
	}

	c := r.mle.cell()
	theta = r.largestTheta(binding, c, estimate+width, wall+pastTheWall/r.steepness)
	if other == binding {
		return theta, binding
	}

	// In the upper lobe D ≤ κ·Σ(g − ĝ), and no g rises faster than maxSlope.
	mostDivergence := binding.kappa * float64(r.n) * r.steepness * (theta - estimate) * maxSlope
	if binding == r.upper && mostDivergence < other.limit {
		return theta, binding
	}
	c[axisTheta] = problem.Exactly(theta)
	if r.admits(other, c) {
		return theta, binding
	}
	return r.largestTheta(other, c, theta, theta), other
}

// lowerLobeMayReach reports whether the lower lobe may hold a point with this θ, which is above θ̂.
//
// That lobe needs Σ(g − ĝ) < 0, so the first state must undo what θ adds. Since d ln σ′/dz ≥ −1,
// raising a logit by δ raises its mean by at least v̂·(1 − e^−δ).
func (r *region) lowerLobeMayReach(theta float64) bool {
	delta := r.steepness * (theta - r.mle[axisTheta])
	leastRise := r.laterInformation * -math.Expm1(-delta)
	anyFirstState := cell{problem.Exactly(theta), r.box[axisB], r.box[axisA]}
	return leastRise <= r.firstStateEffect && r.admits(r.lower(), anyFirstState)
}
