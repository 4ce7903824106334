package fast

// family is the outcomes' distribution as the solver needs it: how a term changes with its logit z.
// Below, g = σ(z), and v = g(1 − g) is its derivative.
//
// Gaussian outcomes are measured as if their deviation were ½, a Bernoulli's largest, so that
// the same tolerances suit both. Only the size of the region knows the true one.
type family struct {
	sigma float64 // the deviation of Gaussian outcomes, or 0 for Bernoulli ones
}

// bernoulli reports whether the outcomes are 0 or 1. Only then is the log-likelihood concave in the logits.
func (f family) bernoulli() bool { return f.sigma == 0 }

// dispersion is the factor by which the losses, divergences and information here exceed the true ones.
func (f family) dispersion() float64 {
	if f.bernoulli() {
		return 1
	}
	return 4 * f.sigma * f.sigma
}

// scoreFactor is v / Var(r), which turns a residual r − g into the slope of the log-likelihood in z.
// It is at most 1.
func (f family) scoreFactor(v float64) float64 {
	if f.bernoulli() {
		return 1
	}
	return 4 * v
}

// informationRate is the most that the logarithm of a term's information changes with its logit.
// The information is v or 4v², and |d ln v / dz| = |1 − 2g| ≤ 1.
func (f family) informationRate() float64 {
	if f.bernoulli() {
		return 1
	}
	return 2
}

// loss is a term's negative log-likelihood, with its derivative and Fisher information. For one outcome r it is
//
//	Bernoulli  ln(1 + eᶻ) − r·z
//	Gaussian   2(g − r)², less a constant
func (f family) loss(t *term, z float64) (value, slope, information float64) {
	g, v, softplus := logistic(z)
	residual := t.weight*g - t.total
	if f.bernoulli() {
		return t.weight*softplus - t.total*z, residual, t.weight * v
	}
	value = 2 * g * (t.weight*g - 2*t.total)
	return value, 4 * v * residual, 4 * t.weight * v * v
}

// constraint is the least that a term adds to D − κ·shift over a range of logits,
// with its derivative there. For one outcome it is
//
//	Bernoulli  KL(g ‖ ĝ) − κ(g − ĝ),     which is least at z = ẑ + κ
//	Gaussian   2(g − ĝ)² − 4κv̂(g − ĝ),   which is least at g = ĝ + κv̂
func (f family) constraint(t *term, logits interval, kappa float64) (value, slope float64) {
	if f.bernoulli() {
		z := logits.Clamp(t.logit + kappa)
		g, v, softplus := logistic(z)
		divergence := g*(z-t.logit) - softplus + t.softplus
		value = t.weight * (divergence - kappa*(g-t.mean))
		return value, t.weight * v * (z - t.logit - kappa)
	}

	rise := kappa * t.mean * (1 - t.mean)
	g, _, _ := logistic(logits.Max)
	if logits.Min < logits.Max && g > t.mean+rise {
		lowest, _, _ := logistic(logits.Min)
		g = max(lowest, t.mean+rise)
	}
	v := g * (1 - g)
	value = 2 * t.weight * (g - t.mean) * (g - t.mean - 2*rise)
	slope = 4 * t.weight * v * (g - t.mean - rise)
	return value, slope
}
