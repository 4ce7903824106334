package rogue

import "math"

// tolerance is the width, in logits, at which a bracket counts as a point. A
// mean then errs by at most a quarter of it.
const tolerance = 8e-4

// fastSolver finds bounds as logits, in three steps of rising cost:
//
//  1. bracket widens the last estimate by what new outcomes and time can have
//     done to it;
//  2. estimate finds the MLE and brackets the bound by searches in θ alone;
//  3. solve searches the whole box.
type fastSolver struct {
	arms   []fastArm
	radius Radius
	round  int
	logT   float64
	region region
	moved  []track
}

type fastArm struct {
	Arm
	told cell // the box before θ was cut to [unsaturated]
	family
	evidence
	grid  *chebyshev
	least float64 // the spread of a state below which it counts as known

	// The bound is at least the mean at witness (θ = −∞ for none) cut to the box, and at
	// most the mean at θ = ceiling + growth·(ln t − logT) and the best first state.
	witness               point
	ceiling, growth, logT float64

	last     estimate
	workedIn int      // the round in which step 2 last ran
	worked   Interval // the bracket that it, or step 3, gave
}

// estimate is what step 2 found, and the outcomes that have come since.
type estimate struct {
	mle         point
	n           int
	theta       Interval // brackets the region's largest θ
	information float64  // of the outcomes that are free of the first state; 0 until all are
	jump        float64  // the most that a move to another cell can change the score by
	score       float64  // Σ(r − ĝ) since
	added       float64  // Σ ĝ(1 − ĝ) since
}

func newFastSolver(arms []Arm, families []family, radius Radius) *fastSolver {
	s := &fastSolver{arms: make([]fastArm, len(arms)), radius: radius, round: 1}
	grids := map[float64]*chebyshev{}
	for i, arm := range arms {
		if _, ok := grids[arm.Steepness]; !ok {
			grids[arm.Steepness] = newChebyshev(arm.Steepness)
		}
		told := cell{arm.Theta, arm.B0, arm.A0}
		arm.Theta = unsaturated(arm.Theta, arm.Steepness)
		s.arms[i] = fastArm{Arm: arm, told: told, family: families[i], grid: grids[arm.Steepness]}
		s.restart(i)
	}
	return s
}

// saturated is a logit beyond which a mean is within 5·10⁻¹⁸ of 0 or 1.
const saturated = 40

// unsaturated cuts θ's range to where it can still move a mean, given that |b − a| ≤ 1.
// Further out the likelihood's curvature underflows, and Newton's method divides by it.
func unsaturated(theta Interval, steepness float64) Interval {
	limit := 1 + saturated/steepness
	useful := Interval{-limit, limit}
	return Interval{useful.Clamp(theta.Min), useful.Clamp(theta.Max)}
}

func (s *fastSolver) restart(arm int) {
	a := &s.arms[arm]
	*a = fastArm{Arm: a.Arm, told: a.told, family: a.family, grid: a.grid, ceiling: a.Theta.Max, least: forgotten(0) / a.Steepness}
	a.now, a.witness = track{ramp{1, 0, a.B0}, ramp{1, 0, a.A0}}, a.corner()
	a.last.mle = point{a.Theta.Mid(), a.B0.Mid(), a.A0.Mid()}
}

// corner is the best point of the box.
func (a *fastArm) corner() point { return point{a.Theta.Max, a.B0.Max, a.A0.Min} }

func (*fastSolver) toMean(logit float64) float64 { return sigmoid(logit) }

// advance moves the played arms first, so that its loops branch predictably.
func (s *fastSolver) advance(played []int) {
	s.moved = s.moved[:0]
	for _, arm := range played {
		a := &s.arms[arm]
		s.moved = append(s.moved, a.now)
		s.moved[len(s.moved)-1].step(&a.Dynamics, true, a.least)
	}
	for i := range s.arms {
		a := &s.arms[i]
		if !a.now.merged() {
			a.now.step(&a.Dynamics, false, a.least)
			continue
		}
		x := a.Next(State{a.now.b.Min, a.now.a.Min}, false)
		a.now.b.Interval, a.now.a.Interval = Interval{x.B, x.B}, Interval{x.A, x.A}
	}
	for i, arm := range played {
		s.arms[arm].now = s.moved[i]
	}
	s.round++
	s.logT = math.Log(float64(s.round))
}

// The margins of step 1 come from a linear view of the estimate, with room to
// spare. They are trusted while they, and the region, are small in logits.
const (
	trustedMargin = 0.25
	trustedWidth  = 1.5
)

func (s *fastSolver) observe(arm int, outcome float64) {
	a := &s.arms[arm]
	a.add(outcome, a.grid)
	a.least = forgotten(a.n) / a.Steepness
	a.witness[0], a.ceiling = math.Inf(-1), math.Inf(1)
	last := &a.last
	if last.information <= 0 || !a.now.merged() {
		return
	}
	g, variance, _ := logistic(a.Steepness * (last.mle[0] + a.now.b.Min - a.now.a.Min))
	last.score, last.added = last.score+a.gain(variance)*(outcome-g), last.added+a.gain(variance)*variance
	width := min(last.theta.Max-last.mle[0], trustedWidth/a.Steepness)
	perScore := (1.25 + a.bend()*a.Steepness*width/2) / (a.Steepness * last.information)
	resized := width * max(last.added/last.information, float64(a.n-last.n)/float64(last.n))
	down, up := (last.jump-min(last.score, 0))*perScore+resized, (last.jump+max(last.score, 0))*perScore+resized
	if a.Steepness*max(down, up) < trustedMargin {
		a.witness[0] = min(last.theta.Min, last.mle[0]+width) - down
		a.ceiling = a.trustedCeiling() + up
	}
}

func (a *fastArm) trustedCeiling() float64 {
	if a.Steepness*(a.last.theta.Max-a.last.mle[0]) > trustedWidth {
		return math.Inf(1)
	}
	return a.last.theta.Max
}

func (s *fastSolver) bracket(arms []int, out []Interval) {
	for i, arm := range arms {
		out[i] = s.arms[arm].bracket(s.round, s.logT)
	}
}

func (a *fastArm) bracket(round int, logT float64) Interval {
	if a.workedIn == round {
		return a.worked
	}
	ceiling := a.Theta.Max
	if grown := a.growth * (logT - a.logT); a.Steepness*grown < trustedMargin {
		ceiling = a.ceiling + grown
	}
	return a.between(ceiling)
}

// between is the range of logits from the witness up to a ceiling on θ. The
// corner is given exactly, so that arms which share it tie.
func (a *fastArm) between(ceiling float64) Interval {
	b, c := &a.now.b, &a.now.a
	best, offset := b.Max-c.Min, b.Min-c.Max
	if offset != best && a.witness[0] >= a.Theta.Min {
		offset = b.at(a.witness[1]) - c.at(a.witness[2])
	}
	low, high := a.Steepness*(a.Theta.Clamp(a.witness[0])+offset), a.Steepness*(a.Theta.Clamp(ceiling)+best)
	if high-low < tolerance {
		low = high
	}
	return Interval{low, high}
}

func (s *fastSolver) narrow(arm int) Interval {
	a := &s.arms[arm]
	if known := a.bracket(s.round, s.logT); known.Width() == 0 {
		return known
	}
	r := &s.region
	r.load(a)
	mle := a.last.mle
	if a.last.n != a.n {
		if a.last.information > 0 { // a Newton step that costs nothing
			mle[0] += a.last.score / (a.Steepness * (a.last.information + a.last.added))
		}
		mle = r.maximum(mle)
	}
	r.centre(mle, s.radius, a.n, s.logT)
	if a.workedIn != s.round {
		a.estimate(r, s.logT)
	} else {
		a.solve(r)
	}
	a.workedIn = s.round
	return a.worked
}

func (a *fastArm) estimate(r *region, logT float64) {
	// A region only grows with t, so a witness stands until the next outcome.
	old, stands, width := a.witness, a.last.n == a.n, a.last.theta.Min-a.last.mle[0]
	if a.last.information <= 0 {
		width = 0
	}
	a.last = estimate{mle: r.mle, n: a.n}
	if corner := a.corner(); !a.now.merged() && r.admits(r.outer, corner.cell()) &&
		(r.admits(r.upper, corner.cell()) || r.admits(r.lower(), corner.cell())) {
		a.witness, a.ceiling = corner, a.Theta.Max
		a.worked = a.between(a.ceiling)
		return
	}
	a.last.theta = r.thetaRange(width)
	a.witness = point{a.last.theta.Min, r.mle[1], r.mle[2]}
	if own := r.box.clamp(a.witness); stands && own[0] < a.Theta.Max && a.now.at(&old) > a.now.at(&own) {
		a.witness = old
	}
	a.ceiling, a.growth, a.logT = a.trustedCeiling(), (a.last.theta.Max-r.mle[0])/logT, logT
	a.worked = a.between(a.last.theta.Max)
	if a.now.merged() {
		a.last.information, a.last.jump = r.steadiness()
	}
}

func (a *fastArm) solve(r *region) {
	a.witness = r.mostOptimistic(&a.now, r.box.clamp(a.witness))
	logit := a.Steepness * a.now.at(&a.witness)
	if best := a.between(a.Theta.Max).Max; best-logit < tolerance {
		logit = best
	}
	a.worked = Interval{logit, logit}
	if a.now.merged() {
		a.last.theta = Interval{a.witness[0], a.witness[0] + precision/a.Steepness}
		a.ceiling = a.trustedCeiling()
	}
}
