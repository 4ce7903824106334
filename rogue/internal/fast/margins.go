package fast

import "math"

// This file widens an arm's bracket without solving anything. The margins decide which solves are skipped.
//
// Once the first state is forgotten, the bound is the mean at the region's largest θ, which is θ̂ + w. Say
// that the last solve saw n outcomes with the information I, in round t₀. To first order:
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

// lastSolve is what the last solve found, and the outcomes that have come since.
type lastSolve struct {
	mle       point
	n         int
	largest   interval // brackets the region's largest θ
	stability          // zero until there are outcomes that are free of the first state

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
	jump := min(last.mostJump, last.gapJump+last.jumpPerScore*math.Abs(last.score))
	down := (jump-min(last.score, 0))*perScore + resized
	up := (jump+max(last.score, 0))*perScore + resized
	if s*max(down, up) < trustedMargin {
		a.feasible[axisTheta] = min(last.largest.Min, estimate+width) - down
		a.thetaBound = a.trustedThetaBound() + up
	}
}

// resetMargins begins the margins at the estimate on which r is centred.
func (a *armState) resetMargins(r *region, logT float64) {
	a.logT = logT
	a.spread = 0
	if a.last.n == a.n {
		return
	}
	a.last = lastSolve{mle: r.mle, n: a.n}
	if a.now.forgotten() {
		a.last.stability = r.stability()
	}
}

// boundTheta builds the margins on a bracket around the region's largest θ.
func (a *armState) boundTheta(largest interval) {
	a.last.largest = largest
	a.thetaBound = a.trustedThetaBound()
	a.growth = (largest.Max - a.last.mle[axisTheta]) / a.logT
}

// boundValue builds the margins on a bound on θ + b − a, for an arm that has not forgotten its first state.
// A round brings no two states further apart. So no point of the region gains on the lowest state,
// and none gains on the highest by more than the spread has shrunk.
func (a *armState) boundValue(bound float64) {
	width := bound - a.now.at(&a.last.mle)
	if a.steepness*width > trustedWidth {
		a.thetaBound = math.Inf(1)
		return
	}
	a.spread = a.now.spread()
	a.thetaBound = bound - (a.now.b.Max - a.now.a.Min)
	a.growth = (width + a.spread) / a.logT // the spread allows for kinks, past which the bound may rise faster
}

// trustedThetaBound is the last solve's upper bound on θ, or +∞ if no margin may be built on it.
func (a *armState) trustedThetaBound() float64 {
	width := a.last.largest.Max - a.last.mle[axisTheta]
	if a.steepness*width > trustedWidth {
		return math.Inf(1)
	}
	return a.last.largest.Max
}

// thetaBoundAt allows for the rounds since the last solve.
func (a *armState) thetaBoundAt(logT float64) float64 {
	grown := a.growth * (logT - a.logT)
	trusted := a.steepness*grown < trustedMargin
	if !trusted {
		return a.box[axisTheta].Max
	}
	if a.spread > 0 {
		grown += a.spread - a.now.spread()
	}
	return a.thetaBound + grown
}
