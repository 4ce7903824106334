package fast

import "cobrah/rogue/internal/problem"

// tolerance is the width, in logits, at which a bracket counts as a point.
// A mean then errs by at most a quarter of it, which is 2·10⁻⁴.
const tolerance = 8e-4

// saturated is a logit beyond which a mean is within 5·10⁻¹⁸ of 0 or 1.
const saturated = 40

// Parameters is what the solver is told of an arm.
type Parameters struct {
	B, A          Factor
	Steepness     float64
	Theta, B0, A0 problem.Interval
	Sigma         float64 // the deviation of Gaussian outcomes, or 0 for Bernoulli ones
}

// constants is the part of an arm that a restart keeps.
type constants struct {
	family
	b, a      Factor
	steepness float64
	box       cell // that the searches keep to
	wholeBox  cell
}

func newConstants(p *Parameters) constants {
	// θ's range is cut to where it can still move a mean, given that |b − a| ≤ 1.
	// Further out the likelihood's curvature underflows, and Newton's method divides by it.
	limit := 1 + saturated/p.Steepness
	unsaturated := interval{Min: -limit, Max: limit}
	thetas := interval{Min: unsaturated.Clamp(p.Theta.Min), Max: unsaturated.Clamp(p.Theta.Max)}

	return constants{
		family:    family{sigma: p.Sigma},
		b:         p.B,
		a:         p.A,
		steepness: p.Steepness,
		box:       cell{thetas, p.B0, p.A0},
		wholeBox:  cell{p.Theta, p.B0, p.A0},
	}
}

// armState is an arm's past, and what is known of its bound.
type armState struct {
	now        track   // the state in the coming round
	negligible float64 // the spread of b or a below which it counts as known
	constants

	// The bound is at least the mean at feasible (θ = −∞ for none), cut to the box.
	// It is at most the mean at the best first state and the θ of [armState.thetaBoundAt].
	feasible                 point
	thetaBound, growth, logT float64
	spread                   float64 // of the state at [armState.boundValue], or 0 if thetaBound is not from there

	highest    point    // where the last search of the box ended
	narrowedIn int      // the round in which Narrow last worked on it
	narrowed   interval // the bracket that this gave
	last       lastSolve
	evidence
}

func newArmState(c constants, grid *chebyshev) armState {
	return armState{
		now: track{
			b: ramp{slope: 1, interval: c.box[axisB]},
			a: ramp{slope: 1, interval: c.box[axisA]},
		},
		negligible: negligibleLogit(0) / c.steepness,
		constants:  c,
		feasible:   c.box.bestCorner(),
		highest:    c.box.bestCorner(),
		thetaBound: c.box[axisTheta].Max,
		last:       lastSolve{mle: c.box.centre()},
		evidence:   evidence{grid: grid},
	}
}

// bracket returns an interval of logits around the bound in a round.
func (a *armState) bracket(round int, logT float64) interval {
	if a.narrowedIn == round {
		return a.narrowed
	}
	return a.logitsUpTo(a.thetaBoundAt(logT))
}

// logitsUpTo is the range of logits from the feasible point up to a bound on θ.
// A narrow range becomes its upper end, so that arms which share the box's best corner tie exactly.
func (a *armState) logitsUpTo(thetaBound float64) interval {
	thetas := &a.box[axisTheta]
	highState := a.now.b.Max - a.now.a.Min
	lowState := a.now.b.Min - a.now.a.Max
	if lowState != highState && a.feasible[axisTheta] >= thetas.Min {
		lowState = a.now.b.at(a.feasible[axisB]) - a.now.a.at(a.feasible[axisA])
	}

	low := a.steepness * (thetas.Clamp(a.feasible[axisTheta]) + lowState)
	high := a.steepness * (thetas.Clamp(thetaBound) + highState)
	if high-low < tolerance {
		low = high
	}
	return interval{Min: low, Max: high}
}

// estimate returns the maximum-likelihood estimate of the arm, which l has loaded.
func (a *armState) estimate(l *likelihood) point {
	last := &a.last
	if last.n == a.n {
		return last.mle
	}
	start := last.mle
	if last.information > 0 { // a Newton step that costs nothing
		start[axisTheta] += last.score / (a.steepness * (last.information + last.addedInformation))
	}
	return l.maximum(start)
}

// searchTheta narrows the bracket by searches in θ alone, and resets the margins.
func (a *armState) searchTheta(r *region, logT float64) {
	sameOutcomes := a.last.n == a.n
	lastWidth := 0.0
	if a.last.information > 0 {
		lastWidth = a.last.largest.Min - a.last.mle[axisTheta]
	}
	a.resetMargins(r, logT)

	wall := a.box[axisTheta].Max
	if !a.now.forgotten() && r.contains(a.box.bestCorner()) {
		a.feasible = a.box.bestCorner()
		a.thetaBound = wall
		a.narrowed = a.logitsUpTo(wall)
		return
	}

	largest := r.bracketTheta(lastWidth)

	// A region only grows with t, so the old feasible point stays one until the next outcome.
	found := point{largest.Min, r.mle[axisB], r.mle[axisA]}
	inBox := a.box.clamp(found)
	oldIsBetter := sameOutcomes && inBox[axisTheta] < wall && a.now.at(&a.feasible) > a.now.at(&inBox)
	if !oldIsBetter {
		a.feasible = found
	}

	a.boundTheta(largest)
	a.narrowed = a.logitsUpTo(largest.Max)
}

// searchBox narrows the bracket to a point, by a search of the whole box from a feasible point.
func (a *armState) searchBox(r *region, start point) {
	a.highest = r.highestPoint(&a.now, start, a.highest)
	a.feasible = a.highest
	value := a.now.at(&a.highest)
	logit := a.steepness * value
	atCorner := a.logitsUpTo(a.box[axisTheta].Max).Max
	if atCorner-logit < tolerance {
		logit = atCorner
	}
	a.narrowed = problem.Exactly(logit)

	if a.now.forgotten() {
		theta := a.highest[axisTheta]
		a.boundTheta(interval{Min: theta, Max: theta + precision/a.steepness})
	} else {
		a.boundValue(value + precision/a.steepness)
	}
}
