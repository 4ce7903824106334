package fast

import "math"

// This file widens an arm's bracket without solving anything. A margin is how far an end of the bracket is moved out
// from where the last solve left it. The margins decide which solves are skipped.
//
// Once the first state is forgotten, the bound is the mean at the region's largest θ. That is θ̂ + w, where w is called
// the region's width. Say that the last solve was in round t₀, and saw n outcomes with the Fisher information I. Since
// then Δn outcomes have added the information ΔI. With the steepness s, to first order:
//
//   - New outcomes with the score S move θ̂ by the Newton step S/(s·I), or less, as they add information.
//     If the estimate moves to another cell, the old outcomes' score changes too, by the jump J of [stability].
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

// lastSolve is what an arm's last solve found, and a summary of the outcomes that have come since.
type lastSolve struct {
	mle          point    // the maximum-likelihood estimate
	n            int      // the number of outcomes then
	largestTheta interval // holds the largest θ of the region
	stability             // zero until the arm has outcomes that do not depend on its first state

	score            float64 // S, the new outcomes' score at the estimate: Σ(r − ĝ) for Bernoulli outcomes r
	addedInformation float64 // ΔI, the new outcomes' Fisher information
}

// widenBracket widens the bracket for a new outcome, which the evidence already holds. Where the margins cannot be
// trusted, the bracket becomes that of the whole box.
func (arm *armState) widenBracket(outcome float64) {
	arm.feasible[axisTheta] = math.Inf(-1)
	arm.thetaBound = math.Inf(1)
	last := &arm.lastSolve
	if last.information <= 0 || !arm.state.forgotFirstState() {
		return
	}

	steepness := arm.steepness
	estimate := last.mle[axisTheta]
	g, v, _ := logistic(steepness * (estimate + arm.state.b.Min - arm.state.a.Min))
	last.score += arm.scoreFactor(v) * (outcome - g)
	last.addedInformation += arm.scoreFactor(v) * v

	width := min(last.largestTheta.Max-estimate, trustedWidth/steepness)
	movePerScore := (stepSafety + arm.informationRate()*steepness*width/2) / (steepness * last.information)
	widthChange := width * max(last.addedInformation/last.information, float64(arm.n-last.n)/float64(last.n))
	jump := min(last.maxJump, last.jumpFromKinks+last.jumpPerScore*math.Abs(last.score))
	down := (jump-min(last.score, 0))*movePerScore + widthChange
	up := (jump+max(last.score, 0))*movePerScore + widthChange
	if steepness*max(down, up) < trustedMargin {
		arm.feasible[axisTheta] = min(last.largestTheta.Min, estimate+width) - down
		arm.thetaBound = arm.trustedThetaBound() + up
	}
}

// resetMargins notes that the arm is being solved in this round. If the arm has new outcomes, later margins are
// measured from the estimate on which the region is centred.
func (arm *armState) resetMargins(r *region, logT float64) {
	arm.solvedLogT = logT
	arm.solvedSpread = 0
	if arm.lastSolve.n == arm.n {
		return
	}
	arm.lastSolve = lastSolve{mle: r.mle, n: arm.n}
	if arm.state.forgotFirstState() {
		arm.lastSolve.stability = r.stability()
	}
}

// startMarginsAtTheta starts the margins from an interval that holds the region's largest θ.
func (arm *armState) startMarginsAtTheta(largest interval) {
	arm.lastSolve.largestTheta = largest
	arm.thetaBound = arm.trustedThetaBound()
	arm.growthPerLogT = (largest.Max - arm.lastSolve.mle[axisTheta]) / arm.solvedLogT
}

// startMarginsAtPredictor starts the margins from an upper bound on the predictor θ + u, where u = b − a, for an arm
// that has not forgotten its first state.
//
// The dynamics never move two states further apart, so u − min u never grows. With the spread max u − min u, and primes
// for a later round, every point of the region therefore has
//
//	θ + u′ ≤ (bound − max u) + (spread − spread′) + max u′.
//
// The first part becomes thetaBound, and [armState.thetaBoundAt] adds the second.
func (arm *armState) startMarginsAtPredictor(bound float64) {
	width := bound - arm.state.predictorAt(&arm.lastSolve.mle)
	if arm.steepness*width > trustedWidth {
		arm.thetaBound = math.Inf(1)
		return
	}
	arm.solvedSpread = arm.state.spread()
	arm.thetaBound = bound - (arm.state.b.Max - arm.state.a.Min)
	// The spread allows for kinks, past which the bound may rise faster.
	arm.growthPerLogT = (width + arm.solvedSpread) / arm.solvedLogT
}

// trustedThetaBound returns the last solve's upper bound on θ, or +∞ if the region was too wide for a margin to be
// built on that bound.
func (arm *armState) trustedThetaBound() float64 {
	width := arm.lastSolve.largestTheta.Max - arm.lastSolve.mle[axisTheta]
	if arm.steepness*width > trustedWidth {
		return math.Inf(1)
	}
	return arm.lastSolve.largestTheta.Max
}

// thetaBoundAt returns an upper bound on θ in round t, given ln t. It allows for the region's growth since the last
// solve.
func (arm *armState) thetaBoundAt(logT float64) float64 {
	grown := arm.growthPerLogT * (logT - arm.solvedLogT)
	trusted := arm.steepness*grown < trustedMargin
	if !trusted {
		return arm.box[axisTheta].Max
	}
	if arm.solvedSpread > 0 {
		grown += arm.solvedSpread - arm.state.spread()
	}
	return arm.thetaBound + grown
}

// stability says how firmly an arm's old outcomes hold θ̂ against new outcomes with the score S. If the estimate
// moves to another local minimum of the loss, the old outcomes' score changes by a jump J, with
//
//	J ≤ min(maxJump, jumpFromKinks + jumpPerScore·|S|).
type stability struct {
	information                          float64 // I, the Fisher information of the outcomes that are not early
	maxJump, jumpFromKinks, jumpPerScore float64
}

// stability returns the stability of the estimate on which the region is centred.
func (r *region) stability() stability {
	switch {
	case !r.bernoulli():
		return r.gaussianStability()
	case r.cellCount() == 1: // the loss has no other local minimum
		return stability{information: r.laterInformation}
	case r.hasLongMemory():
		return r.bernoulliStability()
	default:
		jump := r.firstStateEffect
		return stability{information: r.laterInformation, maxJump: jump, jumpFromKinks: jump}
	}
}

// bernoulliStability bounds the jump J for Bernoulli outcomes. Their score is Σ r − Σ g, so J is the change in Σ g over
// the early outcomes.
//
// Let E be the most information that the early outcomes can have. Let G be the most by which the loss's tangent plane
// at the estimate falls anywhere, which only kinks allow. A move with the jump J raises the early outcomes' loss above
// that plane by at least J²/2E, and the move must do no worse than a move of θ alone. If the later outcomes' loss is
// quadratic, that needs
//
//	J ≤ √(2·G·E) + |S|·E/(I + E).
func (r *region) bernoulliStability() stability {
	earlyInformation := maxSlope * float64(r.earlyTerms)
	return stability{
		information:   r.laterInformation,
		maxJump:       r.firstStateEffect,
		jumpFromKinks: math.Sqrt(2 * r.tangentGap * earlyInformation),
		jumpPerScore:  earlyInformation / (r.laterInformation + earlyInformation),
	}
}

// gaussianStability is the stability for Gaussian outcomes, whose residuals change the loss's curvature. An outcome r
// has the score 4v(r − g), whose derivative in the logit is
//
//	−4v² − 4v(1 − 2g)(g − r).
//
// The first part is the Fisher information. The second part lowers the curvature where it has the opposite sign.
func (r *region) gaussianStability() stability {
	const (
		maxInformation = 0.25 // the greatest value of 4v²
		maxPerResidual = 0.4  // the greatest value of |4v(1 − 2g)|: 2/√27, rounded up
	)
	var fromResiduals, jump float64
	for i := range r.terms {
		t := &r.terms[i]
		residual := t.count*t.mean - t.sum
		v := t.mean * (1 - t.mean)
		fromResiduals += 4 * v * residual * (1 - 2*t.mean)

		logits := r.steepness * t.spread()
		if logits > 0 {
			largestResidual := math.Abs(residual) + logits*maxSlope
			jump += logits * (maxInformation + maxPerResidual*largestResidual)
		}
	}
	return stability{information: r.laterInformation + min(fromResiduals, 0), maxJump: jump, jumpFromKinks: jump}
}
