package rogue

import (
	"math"

	"cobrah/internal/indicator"
)

// ball is the constraint D − κ·Σ(g − ĝ) ≤ limit. Each outcome's part of it is
// least where its logit is the fitted one plus κ, so it is a KL ball around the
// estimate shifted by κ.
type ball struct{ kappa, limit float64 }

// region is an arm's confidence region. With the tuned radius it is two balls,
// shifted by +κ and −κ and touching at the estimate, cut by a third that is not
// shifted. The theoretical radius has only that third.
type region struct {
	likelihood
	mle          point
	n            int
	information  float64 // about a shift of all logits: Σ ĝ(1 − ĝ) for Bernoulli outcomes
	settled      float64 // its part from the outcomes that are free of the first state
	play         float64 // the most that the first state can change Σ g by
	outer, upper ball    // upper is outer if there is no κ
}

// centre fits the terms at the estimate and sizes the balls for round t.
func (r *region) centre(mle point, radius Radius, n int, logT float64) {
	// After failures alone the estimate lies on the lowest θ, and a Bernoulli divergence grows with the distance from it.
	if r.concave() && mle[0] <= r.box[0].Min {
		mle[0] = min(mle[0], r.told[0].Min)
	}
	r.mle, r.n, r.information, r.settled, r.play = mle, n, 0, 0, 0
	for i := range r.terms {
		t := &r.terms[i]
		var variance float64
		t.logit = r.steepness * t.at(&mle)
		t.mean, variance, t.softplus = logistic(t.logit)
		information := t.weight * variance * r.gain(variance)
		if r.information += information; t.merged() {
			r.settled += information
		}
		r.play += r.steepness * (t.b.Width() + t.a.Width()) / 4
	}
	most, kappa := radius.limits(r.told[:], n, logT, r.information/r.dispersion())
	r.outer, r.upper = ball{0, most * r.dispersion()}, ball{kappa, 0}
	if math.IsInf(kappa, 1) {
		r.upper = r.outer
	}
}

// steadiness returns how firmly the outcomes that are free of the first state hold θ̂, and the
// most that a move of the estimate to another dip can change the score by.
func (r *region) steadiness() (information, jump float64) {
	if r.concave() {
		return r.settled, r.play * indicator.Float(r.cells() > 1)
	}
	// Residuals bend a Gaussian likelihood, by up to 0.4 each.
	for i := range r.terms {
		t := &r.terms[i]
		residual, variance := t.weight*t.mean-t.total, t.mean*(1-t.mean)
		if spread := r.steepness * (t.b.Width() + t.a.Width()); spread > 0 {
			jump += spread * (0.25 + 0.4*(math.Abs(residual)+spread/4))
		}
		information += 4 * variance * residual * (1 - 2*t.mean)
	}
	return r.settled + min(information, 0), jump
}

func (r *region) lower() ball { return ball{-r.upper.kappa, r.upper.limit} }

// excess returns by how much a cell at least breaks a constraint, letting each
// logit take its best value on its own, and the derivative of that in θ. For a
// single point it is exact.
func (r *region) excess(b ball, c *cell) (excess, slope float64) {
	for i := range r.terms {
		t := &r.terms[i]
		over := t.over(c)
		value, derivative, _ := r.strain(t, Interval{r.steepness * over.Min, r.steepness * over.Max}, b.kappa)
		excess, slope = excess+value, slope+derivative
	}
	return excess - b.limit, slope * r.steepness
}

// admits reports whether a cell may hold a point of the ball.
func (r *region) admits(b ball, c cell) bool {
	excess, _ := r.excess(b, &c)
	return excess <= 0
}

// violation returns by how much p lies outside the lobe or else the outer ball, and the gradient of that.
func (r *region) violation(lobe ball, p *point) (excess float64, gradient point) {
	for i := range r.terms {
		t := &r.terms[i]
		z := r.steepness * t.at(p)
		value, slope, _ := r.strain(t, Interval{z, z}, lobe.kappa)
		excess, gradient = excess+value, gradient.plus(slope*r.steepness, t.gradient(p))
	}
	if excess <= lobe.limit && lobe != r.outer && !r.encloses(lobe) {
		return r.violation(r.outer, p)
	}
	return excess - lobe.limit, gradient
}

// encloses reports whether the outer ball surely holds a lobe. There D ≤ κ·Σ|g − ĝ|, which
// by Pinsker's inequality is at most κ·√(nD/2).
func (r *region) encloses(lobe ball) bool {
	return lobe.kappa*lobe.kappa*float64(r.n)/2 <= r.outer.limit
}

// highest returns the largest θ up to limit that the ball admits with the first
// states of c, which include the estimate's. It is Newton's method from a guess,
// safeguarded by bisection.
func (r *region) highest(b ball, c cell, guess, limit float64) float64 {
	within, closed := Interval{r.mle[0], limit}, false
	theta := within.Clamp(guess)
	for range 60 {
		c[0] = Interval{theta, theta}
		excess, slope := r.excess(b, &c)
		if excess > 0 {
			within.Max, closed = theta, true
		} else {
			within.Min = theta
		}
		next := theta - excess/slope
		switch {
		case within.Width() < 1e-7:
			return theta
		case slope > 0 && next == within.Clamp(next):
			if math.Abs(next-theta) < 4e-3*min(theta-r.mle[0], 1/r.steepness) {
				return next
			}
			theta = next
		case closed:
			theta = within.Mid()
		default:
			theta = limit
		}
	}
	return theta
}

// thetaRange brackets the largest θ of the region. The low end holds the first
// state at its estimate, and looks a little past the box, to tell how safely
// the box's edge is inside. The high end frees each logit from the others.
// width, if positive, is a guess at the distance from θ̂.
func (r *region) thetaRange(width float64) Interval {
	s, edge, atEstimate := r.steepness, r.box[0].Max, r.mle.cell()
	reach := func(b ball) float64 { return (b.kappa + math.Sqrt(b.kappa*b.kappa+2*b.limit/r.information)) / s }
	binding, other := r.upper, r.outer
	if !(reach(binding) < reach(other)) {
		binding, other = other, binding
	}
	if width <= 0 {
		width = reach(binding)
	}
	if math.IsNaN(width) {
		width = edge - r.mle[0]
	}
	low := r.highest(binding, atEstimate, r.mle[0]+width, edge+0.3/s)
	// In the upper ball D ≤ κ·Σ(g − ĝ), and no g rises faster than a quarter of its logit.
	inside := other == binding || binding == r.upper && binding.kappa*float64(r.n)*s*(low-r.mle[0])/4 < other.limit
	if atEstimate[0] = (Interval{low, low}); !inside && !r.admits(other, atEstimate) {
		binding, low = other, r.highest(other, atEstimate, low, low)
	}
	if r.early == 0 || low >= edge {
		return Interval{low, low}
	}
	high := max(low, r.highest(binding, r.box, low, edge))
	// The lower ball needs Σ(g − ĝ) < 0, so the first state must undo what θ adds.
	rise := r.settled * -math.Expm1(-s*(high-r.mle[0]))
	if binding != r.outer && rise <= r.play && r.admits(r.lower(), cell{{high, high}, r.box[1], r.box[2]}) {
		high = edge
	}
	return Interval{low, high}
}
