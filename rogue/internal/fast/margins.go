package fast

import "math"

// This file widens an arm's bracket without solving anything. The margins decide which solves are skipped.
//
// Once the first state is forgotten, the bound is the mean at the region's largest θ, which is θ̂ + w. Say
// that the last solve saw n outcomes with the information I, in round t₀. To first order:
//
//   - New outcomes with the score S move θ̂ by the Newton step S/(s·I), or less, as they add information.
//     If the estimate moves to another cell, the old outcomes' score changes too, by at most the jump J.
//   - w is proportional to 1/√I, and ln I changes by at most informationRate for each logit that θ̂ moves.
//     So w changes by informationRate·s·w/2 times the move.
//   - New outcomes also change w by the share ΔI/2I, through the information, and by Δn/4n, through the
//     outer ball's limit. The margin allows the larger of ΔI/I and Δn/n.
//   - w grows with time like √(ln t), or slower. The margin lets it grow like ln t: by w/ln t₀ for each unit.
//
// That is no proof, for it leaves out the higher orders. Three empirical constants stand for them, and
// TestSkippedSolvesChangeNoChoice checks in every round that each arm's true bound lies in its bracket.
const (
	stepSafety    = 1.25 // the factor on the Newton step
	trustedMargin = 0.25 // in logits: a larger margin is not trusted, and the bracket becomes the whole box
	trustedWidth  = 1.5  // in logits: a larger w gives no upper end, as the divergence is far from quadratic
)

// lastSolve is what the last search in θ found, and the outcomes that have come since.
type lastSolve struct {
	mle         point
	n           int
	largest     interval // brackets the region's largest θ
	information float64  // I, of the outcomes that are free of the first state; 0 until new ones are
	jump        float64  // J

	score            float64 // S, which is Σ(r − ĝ) for Bernoulli outcomes
	addedInformation float64 // ΔI
}

// widen allows for a new outcome, which the evidence already holds.
func (a *armState) widen(outcome float64) {
	a.feasible[axisTheta] = math.Inf(-1)
	a.thetaBound = math.Inf(1)
	last := &a.last
	if last.information <= 0 || !a.now.forgotten() {
		return
	}

	s := a.steepness
	estimate := last.mle[axisTheta]
	g, v, _ := logistic(s * (estimate + a.now.b.Min - a.now.a.Min))
	last.score += a.scoreFactor(v) * (outcome - g)
	last.addedInformation += a.scoreFactor(v) * v

	width := min(last.largest.Max-estimate, trustedWidth/s)
	perScore := (stepSafety + a.informationRate()*s*width/2) / (s * last.information)
	resized := width * max(last.addedInformation/last.information, float64(a.n-last.n)/float64(last.n))
	down := (last.jump-min(last.score, 0))*perScore + resized
	up := (last.jump+max(last.score, 0))*perScore + resized
	if s*max(down, up) < trustedMargin {
		a.feasible[axisTheta] = min(last.largest.Min, estimate+width) - down
		a.thetaBound = a.trustedThetaBound() + up
	}
}

// trustedThetaBound is the last solve's upper bound on θ, or +∞ if no margin may be built on it.
func (a *armState) trustedThetaBound() float64 {
	width := a.last.largest.Max - a.last.mle[axisTheta]
	if a.steepness*width > trustedWidth {
		return math.Inf(1)
	}
	return a.last.largest.Max
}

// thetaBoundAt allows for the time since the last solve.
func (a *armState) thetaBoundAt(logT float64) float64 {
	grown := a.growth * (logT - a.logT)
	if a.steepness*grown < trustedMargin {
		return a.thetaBound + grown
	}
	return a.box[axisTheta].Max
}

// stability returns I and J: how firmly the outcomes that are free of the first state hold θ̂,
// and the most that a move of the estimate to another dip can change the score by.
func (r *region) stability() (information, jump float64) {
	if !r.bernoulli() {
		return r.gaussianStability()
	}
	if r.cells() == 1 { // there is no other dip
		return r.laterInformation, 0
	}
	return r.laterInformation, r.firstStateEffect // the score is Σ r − Σ g
}

// gaussianStability allows for residuals. An outcome's score is 4v(r − g), and its derivative in the logit is
//
//	−4v² − 4v(1 − 2g)(g − r).
//
// The first part is the information. The second lowers the curvature where it has the other sign.
func (r *region) gaussianStability() (information, jump float64) {
	const (
		maxInformation = 0.25 // of 4v²
		maxPerResidual = 0.4  // of |4v(1 − 2g)|: 2/√27, rounded up
	)
	fromResiduals := 0.0
	for i := range r.terms {
		t := &r.terms[i]
		residual := t.weight*t.mean - t.total
		v := t.mean * (1 - t.mean)
		fromResiduals += 4 * v * residual * (1 - 2*t.mean)

		logits := r.steepness * t.spread()
		if logits > 0 {
			largestResidual := math.Abs(residual) + logits*maxSlope
			jump += logits * (maxInformation + maxPerResidual*largestResidual)
		}
	}
	return r.laterInformation + min(fromResiduals, 0), jump
}
