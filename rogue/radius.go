package rogue

// Radius sizes the confidence region. Given n outcomes, the region for round t
// holds each (θ, x₀) of the box whose trajectory KL divergence D from the
// maximum-likelihood estimate has D/n ≤ Exploration · radius.
//
// The tuned radius (Algorithms 3 and 4) is √(min(η/4, V) · ln t / n). V is the
// delta-method variance of D over θ alone: (∂D/∂θ̂)² / (n·I), where I is the
// Fisher information. For an Arm, V = (Σ(g − ĝ))² / (n·Σ ĝ(1 − ĝ)).
//
// The theoretical radius (Algorithms 1 and 2) is B(t⁻⁴) · √(4 ln t / n).
type Radius struct {
	Exploration float64
	Eta         float64 // η, for the tuned radius
	Theory      bool
	// For the theoretical radius: the Lipschitz constant of the log-likelihood
	// ratio in the outcome, and the outcome's sub-Gaussian parameter.
	Lp, Sigma float64
}
