package fast

import (
	"math"

	"cobrah/rogue/internal/problem"
)

// maxSlope is the greatest slope of σ: no mean moves by more than a quarter of the change in its logit.
const maxSlope = 0.25

// ball is the constraint D − κ·shift ≤ limit, where D is the divergence from the estimate. For Bernoulli outcomes the
// shift is Σ(g − ĝ), and each outcome's part of the left side is least at the logit ẑ + κ. So the constraint is a ball
// in Kullback–Leibler divergence, whose centre lies κ logits above the estimate. The violation of a ball is D − κ·shift
// − limit.
type ball struct{ kappa, limit float64 }

// mixWith returns the weighted mean of two constraints, in which the other ball has the given share.
func (b ball) mixWith(other ball, share float64) ball {
	return ball{kappa: b.kappa + share*(other.kappa-b.kappa), limit: b.limit + share*(other.limit-b.limit)}
}

// region is an arm's confidence region around its estimate.
//
// With the tuned radius it is the union of two lobes, cut by an outer ball. The lobes are the balls with +κ and −κ and
// the limit 0, which touch at the estimate. The outer ball has κ = 0. With the theoretical radius the region is the
// outer ball alone.
type region struct {
	likelihood
	mle          point // the maximum-likelihood estimate
	n            int   // the number of outcomes
	outer, upper ball  // upper is the lobe with +κ, or the outer ball again if there are no lobes

	information      float64 // the Fisher information about a shift of all logits: Σ ĝ(1 − ĝ) for Bernoulli outcomes
	laterInformation float64 // the part of it from the outcomes that do not depend on the first state
	firstStateEffect float64 // the most by which the first state can change Σ g
}

// centreAt centres the region at the arm's estimate, and sizes its balls for round t, given ln t. The likelihood must
// have been loaded with this arm.
func (r *region) centreAt(arm *armState, mle point, radius problem.Radius, logT float64) {
	// After failures alone the estimate is the whole box's worst corner, even if that lies outside the part that is
	// searched. The difference matters, because a Bernoulli divergence grows with the distance in logits.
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
		information := t.count * t.variance * r.scoreFactor(t.variance)
		r.information += information
		if t.forgotFirstState() {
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

// leastViolation returns a lower bound on a ball's violation over a cell, and the derivative of that bound in θ. It
// lets each logit take its best value on its own, so for a cell of one point it is exact.
func (r *region) leastViolation(b ball, c *cell) (violation, slope float64) {
	for i := range r.terms {
		t := &r.terms[i]
		over := t.predictorRange(c)
		logits := interval{Min: r.steepness * over.Min, Max: r.steepness * over.Max}
		value, derivative := r.constraintTerm(t, logits, b.kappa)
		violation += value
		slope += derivative
	}
	return violation - b.limit, slope * r.steepness
}

// mayIntersect reports whether a cell may hold a point of a ball. For a cell of one point the answer is exact.
func (r *region) mayIntersect(b ball, c cell) bool {
	violation, _ := r.leastViolation(b, &c)
	return violation <= 0
}

// contains reports whether a point lies in the region.
func (r *region) contains(p point) bool {
	c := p.cell()
	return r.mayIntersect(r.outer, c) && (r.mayIntersect(r.upper, c) || r.mayIntersect(r.lower(), c))
}

// violation returns the violation of a lobe at p, with its gradient. If p lies in the lobe, and the outer ball may cut
// the lobe, it returns those of the outer ball.
func (r *region) violation(lobe ball, p *point) (violation float64, gradient point) {
	sum := 0.0
	for i := range r.terms {
		t := &r.terms[i]
		z := r.steepness * t.predictorAt(p)
		value, slope := r.constraintTerm(t, problem.Exactly(z), lobe.kappa)
		sum += value
		gradient = gradient.addScaled(slope*r.steepness, t.predictorGradient(p))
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

// These are empirical.
const (
	maxRootSteps = 60
	rootBracket  = 1e-7 // the width at which bisection ends
	// lastRootStep ends Newton's method, as a share of a logit or of the distance from θ̂, whichever is less.
	lastRootStep = 4e-3
	// pastTheWall is how many logits past the box the largest θ is followed. It exceeds
	// trustedMargin, so a bound that is well past the wall stays on it whatever margin is taken off.
	pastTheWall = 0.3
)

// largestTheta returns the largest θ, up to limit, that lies in a ball together with some first state of the cell c.
// The cell must hold the estimate's first state. The method is Newton's, on the violation, safeguarded by bisection.
func (r *region) largestTheta(b ball, c cell, guess, limit float64) float64 {
	estimate := r.mle[axisTheta]
	bracket := interval{Min: estimate, Max: limit}
	seenOutside := false
	theta := bracket.Clamp(guess)
	for range maxRootSteps {
		c[axisTheta] = problem.Exactly(theta)
		violation, slope := r.leastViolation(b, &c)
		if violation > 0 {
			bracket.Max = theta
			seenOutside = true
		} else {
			bracket.Min = theta
		}
		if bracket.Width() < rootBracket {
			return theta
		}

		next := theta - violation/slope
		switch {
		case slope > 0 && next == bracket.Clamp(next):
			if math.Abs(next-theta) < lastRootStep*min(theta-estimate, 1/r.steepness) {
				return next
			}
			theta = next
		case seenOutside:
			theta = bracket.Mid()
		default:
			theta = limit
		}
	}
	return theta
}

// approximateWidth returns how far a ball reaches above θ̂ if the divergence is quadratic. With the information I, a
// shift δ of all logits gives D − κ·shift ≈ I·δ²/2 − κ·I·δ, which meets the limit at δ = κ + √(κ² + 2·limit/I).
func (r *region) approximateWidth(b ball) float64 {
	return (b.kappa + math.Sqrt(b.kappa*b.kappa+2*b.limit/r.information)) / r.steepness
}

// bracketTheta returns an interval that holds the largest θ of the region. Its low end keeps the first state at its
// estimate, and so lies in the region. Its high end lets each logit have a first state of its own. If width is
// positive, it is a guess of the distance from θ̂.
func (r *region) bracketTheta(width float64) interval {
	low, binding := r.largestAtEstimate(width)
	wall := r.box[axisTheta].Max
	if r.earlyTerms == 0 || low >= wall {
		return problem.Exactly(low)
	}

	high := max(low, r.largestTheta(binding, r.box, low, wall))
	if binding != r.outer && r.lowerLobeMayReach(high) {
		high = wall
	}
	return interval{Min: low, Max: high}
}

// largestAtEstimate returns the largest θ of the region with the first state at its estimate, and the ball that binds
// there.
func (r *region) largestAtEstimate(width float64) (theta float64, binding ball) {
	estimate := r.mle[axisTheta]
	wall := r.box[axisTheta].Max
	binding, other := r.outer, r.upper
	if r.approximateWidth(r.upper) < r.approximateWidth(r.outer) {
		binding, other = r.upper, r.outer
	}
	if width <= 0 {
		width = r.approximateWidth(binding)
	}
	if math.IsNaN(width) { // there is no information
		width = wall - estimate
	}

	c := r.mle.cell()
	theta = r.largestTheta(binding, c, estimate+width, wall+pastTheWall/r.steepness)
	if other == binding {
		return theta, binding
	}

	// In the upper lobe D ≤ κ·Σ(g − ĝ), and no g rises faster than maxSlope.
	mostDivergence := binding.kappa * float64(r.n) * r.steepness * (theta - estimate) * maxSlope
	if binding == r.upper && mostDivergence < other.limit {
		return theta, binding
	}
	c[axisTheta] = problem.Exactly(theta)
	if r.mayIntersect(other, c) {
		return theta, binding
	}
	return r.largestTheta(other, c, theta, theta), other
}

// lowerLobeMayReach reports whether the lower lobe may hold a point with this θ, which is above θ̂.
//
// That lobe needs Σ(g − ĝ) < 0, so the first state must undo what θ adds. Since d ln σ′/dz ≥ −1,
// raising a logit by δ raises its mean by at least v̂·(1 − e^−δ).
func (r *region) lowerLobeMayReach(theta float64) bool {
	delta := r.steepness * (theta - r.mle[axisTheta])
	leastRise := r.laterInformation * -math.Expm1(-delta)
	anyFirstState := cell{problem.Exactly(theta), r.box[axisB], r.box[axisA]}
	return leastRise <= r.firstStateEffect && r.mayIntersect(r.lower(), anyFirstState)
}
