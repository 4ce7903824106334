package rogue

import (
	"math"
	"slices"
)

// history is the plain solver for one arm. It follows the paper's definitions
// word for word and simulates the whole trajectory for every point that it
// tries. A point is θ followed by the first state.
type history struct {
	model    Model
	missed   int       // rounds before its first
	played   []bool    // for each past round
	rounds   []int     // those with an outcome, from 0
	outcomes []float64 // one for each of rounds
	mle      []float64 // nil after a new outcome
	state    []float64
}

func (h *history) observe(outcome float64) {
	h.rounds, h.outcomes = append(h.rounds, len(h.played)), append(h.outcomes, outcome)
	h.mle = nil
}

// trajectory fills means with g in each observed round, and returns g in the coming round.
func (h *history) trajectory(point, means []float64) float64 {
	theta, seen := point[0], 0
	h.state = append(h.state[:0], point[1:]...)
	for round, played := range h.played {
		if seen < len(means) && h.rounds[seen] == round {
			means[seen] = h.model.Mean(theta, h.state)
			seen++
		}
		h.model.Next(theta, h.state, played)
	}
	return h.model.Mean(theta, h.state)
}

// maximumLikelihood returns (θ̂, x̂₀).
func (h *history) maximumLikelihood() []float64 {
	if h.mle == nil {
		means := make([]float64, len(h.outcomes))
		h.mle = minimize(h.model.Box(), func(point []float64) (loss float64) {
			h.trajectory(point, means)
			for s, outcome := range h.outcomes {
				loss -= h.model.LogLikelihood(outcome, means[s])
			}
			return loss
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
	box, n := h.model.Box(), len(h.outcomes)
	best := minimize(box, func(point []float64) float64 { return -h.trajectory(point, nil) })
	if n == 0 {
		return h.trajectory(best, nil)
	}
	mle, fitted, means := h.maximumLikelihood(), make([]float64, n), make([]float64, n)
	bound := h.trajectory(mle, fitted)
	weights, information := h.sensitivity(mle, fitted)
	most, kappa := radius.limits(box, n, math.Log(float64(h.missed+len(h.played)+1)), information)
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
