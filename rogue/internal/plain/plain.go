// Package plain is the solver that checks the other two. It follows the definitions in package
// [problem] word for word, and simulates the arm's whole history for every point that it tries.
//
// The estimate minimises the loss −Σ ln p(rₛ | gₛ). The bound maximises gₜ over each lobe of the region, by
// the quadratic penalty method (Nocedal and Wright, Numerical Optimization, chapter 17): it minimises
//
//	μ · max(violation, 0)² − gₜ,   where violation = D − min(limit, ±κ·shift),
//
// for a rising μ. Every minimisation is gonum's simplex method of Nelder and Mead (1965), from several
// starts, since clipping leaves kinks, plateaus and several local optima.
package plain

import (
	"math"
	"slices"

	"cobrah/rogue/internal/problem"
)

type interval = problem.Interval

const (
	thetaStep = 1e-6 // of the central difference that gives ∂ĝ/∂θ̂
	leastSize = 1e-9 // stands for the size of a region that has none, as violations are divided by it
)

// Solver finds the bounds of one arm, whose history may only grow. The zero value is ready to use.
type Solver struct {
	estimate []float64
	outcomes int // how many the estimate rests on
}

// UpperBound returns the largest mean that the arm can have in the coming round.
func (s *Solver) UpperBound(h *problem.History, radius problem.Radius) float64 {
	bound := s.highestMean(h, radius)
	if math.IsNaN(bound) || math.IsInf(bound, 0) {
		panic("rogue: the model gave a mean that is not finite")
	}
	return bound
}

// Estimate returns the maximum-likelihood estimate (θ̂, x̂₀).
func (s *Solver) Estimate(h *problem.History) []float64 {
	if s.estimate != nil && s.outcomes == len(h.Outcomes) {
		return s.estimate
	}
	means := make([]float64, len(h.Outcomes))
	s.outcomes = len(h.Outcomes)
	s.estimate = minimize(h.Box(), func(point []float64) (loss float64) {
		h.Simulate(point, means)
		for i, outcome := range h.Outcomes {
			loss -= h.Model.LogLikelihood(outcome, means[i])
		}
		return loss
	})
	return s.estimate
}

func (s *Solver) highestMean(h *problem.History, radius problem.Radius) float64 {
	box := h.Box()
	n := len(h.Outcomes)
	bestOfBox := minimize(box, func(point []float64) float64 { return -h.Simulate(point, nil) })
	highestOfBox := h.Simulate(bestOfBox, nil)
	if n == 0 {
		return highestOfBox
	}

	estimate := s.Estimate(h)
	fitted := make([]float64, n)
	bound := h.Simulate(estimate, fitted)
	weights, information := sensitivity(h, estimate, fitted)
	region := radius.Region(box, n, h.LogT(), information)
	size := region.Size(information)
	if size <= 0 || math.IsNaN(size) {
		size = leastSize
	}

	means := make([]float64, n)
	for _, lobe := range []float64{1, -1} {
		inLobe := func(point []float64) (mean, violation float64) {
			mean = h.Simulate(point, means)
			var divergence, shift float64
			for i, g := range means {
				divergence += h.Model.KL(g, fitted[i])
				shift += weights[i] * (g - fitted[i])
			}
			limit := region.Limit
			if region.HasLobes() {
				limit = min(limit, lobe*region.Kappa*shift)
			}
			return mean, (divergence - limit) / size
		}
		bound = max(bound, maximize(box, estimate, bestOfBox, inLobe))
		if !region.HasLobes() || bound >= highestOfBox-negligible {
			break
		}
	}
	return bound
}

// sensitivity returns the weights of the shift, w = (∂ĝ/∂θ̂) / Var(ĝ), and the
// Fisher information about θ at the estimate, Σ (∂ĝ/∂θ̂)² / Var(ĝ).
func sensitivity(h *problem.History, estimate, fitted []float64) (weights []float64, information float64) {
	thetas := h.Box()[0]
	low := slices.Clone(estimate)
	low[0] = thetas.Clamp(estimate[0] - thetaStep)
	high := slices.Clone(estimate)
	high[0] = thetas.Clamp(estimate[0] + thetaStep)
	if low[0] == high[0] { // θ is known, so the box leaves no room for a difference
		high[0] += thetaStep
	}

	below := make([]float64, len(fitted))
	h.Simulate(low, below)
	above := make([]float64, len(fitted))
	h.Simulate(high, above)

	weights = make([]float64, len(fitted))
	for i := range weights {
		slope := (above[i] - below[i]) / (high[0] - low[0])
		weights[i] = slope / h.Model.Variance(fitted[i])
		information += slope * weights[i]
	}
	return weights, information
}
