package fast

import "cobrah/rogue/internal/problem"

// maxSlope is the steepest that σ is: no mean moves by more than a quarter of its logit.
const maxSlope = 0.25

// ball is the constraint D − κ·shift ≤ limit. For Bernoulli outcomes the shift is Σ(g − ĝ), and each
// outcome's part is least at the logit ẑ + κ. So it is a KL ball around the estimate, moved by κ.
type ball struct{ kappa, limit float64 }

// toward returns the mix of two balls in which the other has a share.
func (b ball) toward(other ball, share float64) ball {
	return ball{kappa: b.kappa + share*(other.kappa-b.kappa), limit: b.limit + share*(other.limit-b.limit)}
}

// region is an arm's confidence region. With the tuned radius it is two lobes, the balls that are moved by +κ
// and −κ and touch at the estimate, cut by an outer ball that is not moved. The theoretical radius has only that.
type region struct {
	likelihood
	mle          point
	n            int
	outer, upper ball // the upper lobe is the outer ball if there is no κ

	information      float64 // about a shift of all logits: Σ ĝ(1 − ĝ) for Bernoulli outcomes
	laterInformation float64 // its part from the outcomes that are free of the first state
	firstStateEffect float64 // the most that the first state can change Σ g by
}

// centre fits the terms of the loaded arm at its estimate, and sizes the balls for round t.
func (r *region) centre(arm *armState, mle point, radius problem.Radius, logT float64) {
	// After failures alone the estimate is the box's worst corner, even if that was cut from the searches' box.
	// It counts, because a Bernoulli divergence grows with the distance in logits.
	lowest := r.box[axisTheta].Min
	if r.bernoulli() && mle[axisTheta] <= lowest && arm.wholeBox[axisTheta].Min < lowest {
		mle = arm.wholeBox.worstCorner()
	}
	r.mle = mle
	r.n = arm.n
	r.fit(mle)

	r.information, r.laterInformation, r.firstStateEffect = 0, 0, 0
	for i := range r.terms {
		t := &r.terms[i]
		information := t.weight * t.variance * r.scoreFactor(t.variance)
		r.information += information
		if t.forgotten() {
			r.laterInformation += information
		}
		r.firstStateEffect += r.steepness * t.spread() * maxSlope
	}

	sized := radius.Region(arm.wholeBox[:], r.n, logT, r.information/r.dispersion())
	r.outer = ball{limit: sized.Limit * r.dispersion()}
	r.upper = r.outer
	if sized.HasLobes() {
		r.upper = ball{kappa: sized.Kappa}
	}
}

// lower returns the lower lobe.
func (r *region) lower() ball { return ball{kappa: -r.upper.kappa, limit: r.upper.limit} }

// leastViolation returns a lower bound on how far a cell lies outside a ball, and the derivative of that
// in θ. It lets each logit take its best value on its own, so for a single point it is exact.
func (r *region) leastViolation(b ball, c *cell) (violation, slope float64) {
	for i := range r.terms {
		t := &r.terms[i]
		over := t.over(c)
		logits := interval{Min: r.steepness * over.Min, Max: r.steepness * over.Max}
		value, derivative := r.constraint(t, logits, b.kappa)
		violation += value
		slope += derivative
	}
	return violation - b.limit, slope * r.steepness
}

// admits reports whether a cell may hold a point of the ball.
func (r *region) admits(b ball, c cell) bool {
	violation, _ := r.leastViolation(b, &c)
	return violation <= 0
}

// contains reports whether a point lies in the region.
func (r *region) contains(p point) bool {
	c := p.cell()
	return r.admits(r.outer, c) && (r.admits(r.upper, c) || r.admits(r.lower(), c))
}

// violation returns how far p lies outside the lobe or else the outer ball, and the gradient of that.
func (r *region) violation(lobe ball, p *point) (violation float64, gradient point) {
	sum := 0.0
	for i := range r.terms {
		t := &r.terms[i]
		z := r.steepness * t.at(p)
		value, slope := r.constraint(t, problem.Exactly(z), lobe.kappa)
		sum += value
		gradient = gradient.plus(slope*r.steepness, t.gradient(p))
	}
	if sum <= lobe.limit && lobe != r.outer && !r.outerEncloses(lobe) {
		return r.violation(r.outer, p)
	}
	return sum - lobe.limit, gradient
}

// outerEncloses reports whether the outer ball surely holds a lobe. In the lobe D ≤ κ·Σ|g − ĝ|,
// which by Pinsker's inequality is at most κ·√(nD/2). So D ≤ κ²n/2.
func (r *region) outerEncloses(lobe ball) bool {
	return lobe.kappa*lobe.kappa*float64(r.n)/2 <= r.outer.limit
}
