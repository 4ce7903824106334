// Package problem states what all three solvers solve, as in Adams, Boutilier, He and Mintz, arXiv 2508.20923.
//
// An arm has an unknown θ and first state x₀, which lie in a known box. A point (θ, x₀) of the box and
// the arm's past plays give it a mean gₛ in every round s. Given n outcomes rₛ:
//
//	estimate     (θ̂, x̂₀) = argmax Σ ln p(rₛ | gₛ), with the means ĝₛ
//	divergence   D = Σ KL(gₛ ‖ ĝₛ)
//	region       the points of the box with D/n ≤ exploration · radius
//	upper bound  the largest gₜ in the region, for the coming round t
//
// A [History] holds the plays and outcomes, and a [Radius] gives the [Region].
package problem

// Model is an arm's dynamics, mean and outcome distribution. [cobrah/rogue.Model] explains each method.
type Model interface {
	Next(theta float64, x []float64, played bool)
	Mean(theta float64, x []float64) float64
	LogLikelihood(outcome, mean float64) float64
	KL(p, q float64) float64
	Variance(mean float64) float64
}
