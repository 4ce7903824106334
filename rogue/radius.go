package rogue

import "math"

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

// limits restates the region as D ≤ most and D ≤ κ·|∂D/∂θ̂|, which is the form
// that the solvers use. The second is absent where κ is infinite.
func (r Radius) limits(box []Interval, n int, logT, information float64) (most, kappa float64) {
	if r.Theory {
		return r.Exploration * r.b(box, 4*logT) * math.Sqrt(4*logT*float64(n)), math.Inf(1)
	}
	most = r.Exploration * math.Sqrt(r.Eta/4*logT*float64(n))
	if information < 1e-200 { // κ would overflow
		return most, math.Inf(1)
	}
	return most, r.Exploration * math.Sqrt(logT/information)
}

// b is B(α) of the paper's Theorem 1, given ln(1/α). It takes L_f = 1, the most
// that Assumption 5 allows, and the paper's diam, which is the largest norm.
func (r Radius) b(box []Interval, logInverseAlpha float64) float64 {
	diam := func(box []Interval) (norm float64) {
		for _, side := range box {
			norm = math.Hypot(norm, max(math.Abs(side.Min), math.Abs(side.Max)))
		}
		return norm
	}
	d := float64(len(box))
	cf := 8*diam(box[1:])*math.SqrtPi + 48*math.Sqrt2*math.Pow(2, 1/d)*diam(box)*math.Sqrt(math.Pi*d)
	return cf/math.Sqrt(logInverseAlpha) + r.Lp*r.Sigma*math.Sqrt2
}
