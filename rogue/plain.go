package rogue

import (
	"math"
	"slices"
)

// The plain solver follows the paper's definitions word for word, and simulates
// the whole trajectory for every point that it tries.

// maximumLikelihood returns (θ̂, x̂₀).
func (h *history) maximumLikelihood() []float64 {
	if h.mle == nil {
		means := make([]float64, len(h.outcomes))
		h.mle = minimize(h.model.Box(), func(point []float64) float64 {
			h.trajectory(point, means)
			return h.loss(means)
		})
	}
	return h.mle
}

// sensitivity returns the Fisher information about θ at the estimate, and
// weights w such that ∂D/∂θ̂ = −Σ w·(g − ĝ).
func (h *history) sensitivity(mle, fitted []float64) (weights []float64, information float64) {
	side := h.model.Box()[0]
	low, high := slices.Clone(mle), slices.Clone(mle)
	low[0], high[0] = side.Clamp(mle[0]-1e-6), side.Clamp(mle[0]+1e-6)
	if low[0] == high[0] { // θ is known, so the box leaves no room for a difference
		high[0] += 1e-6
	}
	below, weights := make([]float64, len(fitted)), make([]float64, len(fitted))
	h.trajectory(low, below)
	h.trajectory(high, weights)
	for s := range weights {
		slope := (weights[s] - below[s]) / (high[0] - low[0])
		weights[s] = slope / h.model.Variance(fitted[s])
		information += slope * weights[s]
	}
	return weights, information
}

// upperBound returns the largest g(θ, xₜ) in the confidence region.
func (h *history) upperBound(radius Radius) float64 {
	bound := h.search(radius)
	if math.IsNaN(bound) || math.IsInf(bound, 0) {
		panic("rogue: the model gave a mean that is not finite")
	}
	return bound
}

func (h *history) search(radius Radius) float64 {
	box, n := h.model.Box(), len(h.outcomes)
	best := minimize(box, func(point []float64) float64 { return -h.trajectory(point, nil) })
	if n == 0 {
		return h.trajectory(best, nil)
	}
	mle, fitted, means := h.maximumLikelihood(), make([]float64, n), make([]float64, n)
	bound := h.trajectory(mle, fitted)
	weights, information := h.sensitivity(mle, fitted)
	most, kappa := radius.limits(box, n, h.logT(), information)
	scale := min(most, kappa*kappa*information)
	if !(scale > 0) {
		scale = 1e-9
	}

	// The absolute value in the tuned radius makes the region two lobes that meet
	// at the estimate, so each is searched on its own.
	for _, sign := range []float64{1, -1} {
		bound = max(bound, maximize(box, mle, best, func(point []float64) (mean, excess float64) {
			mean = h.trajectory(point, means)
			var divergence, shift float64
			for s, g := range means {
				divergence += h.model.KL(g, fitted[s])
				shift += weights[s] * (g - fitted[s])
			}
			if math.IsInf(kappa, 1) {
				return mean, (divergence - most) / scale
			}
			return mean, (divergence - min(most, sign*kappa*shift)) / scale
		}))
		if math.IsInf(kappa, 1) || bound >= h.trajectory(best, nil)-1e-6 {
			break
		}
	}
	return bound
}
