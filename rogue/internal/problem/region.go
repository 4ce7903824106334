package problem

import "math"

// Radius has the fields of [cobrah/rogue.Radius], which explains them.
type Radius struct {
	Exploration float64
	Eta         float64
	Theory      bool
	Lp, Sigma   float64
}

// Region is a confidence region in the form that the solvers use:
//
//	D ≤ Limit   and   D ≤ κ·|shift|,   where shift = −∂D/∂θ̂ = Σ wₛ·(gₛ − ĝₛ).
//
// The two constraints are the two sides of the tuned radius's min(η/4, V). The absolute value makes
// the region two lobes, one for each sign of the shift, which touch at the estimate.
type Region struct {
	Limit float64
	Kappa float64 // +∞ if the second constraint is absent
}

// HasLobes reports whether the region has the second constraint.
func (r Region) HasLobes() bool { return !math.IsInf(r.Kappa, 1) }

// Size is about the largest divergence in the region, given the Fisher information about θ.
func (r Region) Size(information float64) float64 {
	return min(r.Limit, r.Kappa*r.Kappa*information)
}

// noInformation is a Fisher information so small that κ could overflow. It arises where means round to 0 or 1.
const noInformation = 1e-200

// Region returns the region in round t of an arm with n outcomes, given their Fisher information about θ.
func (r Radius) Region(box []Interval, n int, logT, information float64) Region {
	if r.Theory {
		// D/n ≤ B(t⁻⁴)·√(4 ln t / n)
		limit := r.Exploration * r.concentration(box, 4*logT) * math.Sqrt(4*logT*float64(n))
		return Region{Limit: limit, Kappa: math.Inf(1)}
	}

	// D/n ≤ √(η/4 · ln t / n)
	limit := r.Exploration * math.Sqrt(r.Eta/4*logT*float64(n))
	if information < noInformation {
		return Region{Limit: limit, Kappa: math.Inf(1)}
	}
	// D/n ≤ √(V · ln t / n), with V = shift² / (n · information)
	return Region{Limit: limit, Kappa: r.Exploration * math.Sqrt(logT/information)}
}

// concentration is B(α) of the paper's Theorem 1, given ln(1/α).
// It takes L_f = 1, the most that Assumption 5 allows.
func (r Radius) concentration(box []Interval, logInverseAlpha float64) float64 {
	d := float64(len(box))
	ofState := 8 * diam(box[1:]) * math.SqrtPi
	ofBox := 48 * math.Sqrt2 * math.Pow(2, 1/d) * diam(box) * math.Sqrt(math.Pi*d)
	cf := ofState + ofBox
	return cf/math.Sqrt(logInverseAlpha) + r.Lp*r.Sigma*math.Sqrt2
}

// diam is the paper's: the largest norm of a point of the box.
func diam(box []Interval) float64 {
	norm := 0.0
	for _, side := range box {
		farthest := max(math.Abs(side.Min), math.Abs(side.Max))
		norm = math.Hypot(norm, farthest)
	}
	return norm
}
