package rogue

// family is the outcomes' distribution as the fast solver needs it: how a term
// changes with its logit z. The zero value is Bernoulli.
//
// Gaussian outcomes are measured as if σ were ½, a Bernoulli's largest, so that
// the same tolerances suit both. Only the size of the region knows the true σ.
type family struct{ sigma float64 }

func familyOf(d Distribution) (f family, ok bool) {
	switch d := d.(type) {
	case Bernoulli:
		return family{}, true
	case Gaussian:
		return family{d.Sigma}, d.Sigma > 0
	}
	return family{}, false
}

// concave reports whether the log-likelihood is concave in the logits.
func (f family) concave() bool { return f.sigma == 0 }

// dispersion is the factor by which the measures here exceed the true ones.
func (f family) dispersion() float64 {
	if f.sigma == 0 {
		return 1
	}
	return 4 * f.sigma * f.sigma
}

// gain turns a residual r − g into a slope of the log-likelihood, given g(1 − g). It is at most 1.
func (f family) gain(variance float64) float64 {
	if f.sigma == 0 {
		return 1
	}
	return 4 * variance
}

// bend is the most that the logarithm of a term's information changes with its logit.
func (f family) bend() float64 {
	if f.sigma == 0 {
		return 1
	}
	return 2
}

// loss is a term's negative log-likelihood, its derivative and its Fisher information.
func (f family) loss(t *term, z float64) (value, slope, information float64) {
	g, variance, softplus := logistic(z)
	if f.sigma == 0 {
		return t.weight*softplus - t.total*z, t.weight*g - t.total, t.weight * variance
	}
	return 2 * g * (t.weight*g - 2*t.total), 4 * variance * (t.weight*g - t.total), 4 * t.weight * variance * variance
}

// strain is a term's part in D − κ·∂D/∂θ̂ at the best logit of a range, with its derivative and Fisher information there.
func (f family) strain(t *term, logits Interval, kappa float64) (value, slope, information float64) {
	if f.sigma == 0 {
		z := logits.Clamp(t.logit + kappa)
		g, variance, softplus := logistic(z)
		return t.weight * (g*(z-t.logit) - softplus + t.softplus - kappa*(g-t.mean)), t.weight * variance * (z - t.logit - kappa), t.weight * variance
	}
	shift := kappa * t.mean * (1 - t.mean)
	g, _, _ := logistic(logits.Max)
	if logits.Min < logits.Max && g > t.mean+shift {
		low, _, _ := logistic(logits.Min)
		g = max(low, t.mean+shift)
	}
	variance := g * (1 - g)
	return 2 * t.weight * (g - t.mean) * (g - t.mean - 2*shift), 4 * t.weight * variance * (g - t.mean - shift), 4 * t.weight * variance * variance
}
