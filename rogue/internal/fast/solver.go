package fast

import (
	"math"

	"cobrah/internal/numeric"
	"cobrah/rogue/internal/problem"
)

// Solver finds a cohort's bounds as logits, in three steps of rising cost:
//
//  1. Bracket widens the last result by what new outcomes and time can have done to it.
//  2. The first Narrow of a round finds the estimate, and brackets the bound by searches in θ alone.
//  3. The second searches the whole box.
//
// Step 2 leaves a wide bracket while the first state still counts, so it is skipped if step 3 is then as quick.
type Solver struct {
	arms   []armState
	radius problem.Radius
	round  int     // t, the coming round, from 1
	logT   float64 // ln t

	region       region     // working memory for Narrow
	playedStates []stateMap // working memory for Advance
}

// New returns a solver for arms with no past.
func New(arms []Parameters, radius problem.Radius) *Solver {
	s := &Solver{arms: make([]armState, len(arms)), radius: radius, round: 1}
	interpolations := map[float64]*chebyshev{} // by steepness
	for i := range arms {
		steepness := arms[i].Steepness
		if interpolations[steepness] == nil {
			interpolations[steepness] = newChebyshev(steepness)
		}
		s.arms[i] = newArmState(newArmModel(&arms[i]), interpolations[steepness])
	}
	return s
}

// Observe records the outcome of arm i in the coming round.
func (s *Solver) Observe(i int, outcome float64) {
	arm := &s.arms[i]
	arm.add(&arm.state, outcome)
	arm.negligibleSpread = negligibleLogit(arm.n) / arm.steepness
	arm.widenBracket(outcome)
}

// Advance ends the round, in which the given arms were played. It works out the played arms' new states first, then
// rests every arm, and then overwrites the played arms' states. The long loop so needs no test of who was played,
// which the processor could not predict.
func (s *Solver) Advance(played []int) {
	s.playedStates = s.playedStates[:0]
	for k, i := range played {
		arm := &s.arms[i]
		s.playedStates = append(s.playedStates, arm.state)
		next := &s.playedStates[k]
		next.b.step(arm.bDynamics.Decay, arm.bDynamics.PlayedDrift, arm.negligibleSpread)
		next.a.step(arm.aDynamics.Decay, arm.aDynamics.PlayedDrift, arm.negligibleSpread)
	}

	for i := range s.arms {
		arm := &s.arms[i]
		if arm.state.forgotFirstState() {
			arm.state.b.restFlat(&arm.bDynamics)
			arm.state.a.restFlat(&arm.aDynamics)
		} else {
			arm.state.b.step(arm.bDynamics.Decay, arm.bDynamics.RestDrift, arm.negligibleSpread)
			arm.state.a.step(arm.aDynamics.Decay, arm.aDynamics.RestDrift, arm.negligibleSpread)
		}
	}

	for k, i := range played {
		s.arms[i].state = s.playedStates[k]
	}
	s.round++
	s.logT = math.Log(float64(s.round))
}

// Restart forgets all the past of arm i.
func (s *Solver) Restart(i int) {
	arm := &s.arms[i]
	*arm = newArmState(arm.armModel, arm.chebyshev)
}

// Bracket gives, with next to no work, an interval of logits around the bound of each of the arms.
func (s *Solver) Bracket(arms []int, out []problem.Interval) {
	for i, arm := range arms {
		out[i] = s.arms[arm].bracket(s.round, s.logT)
	}
}

// Narrow returns a narrower bracket around the bound of arm i. The second call in a round returns a point.
func (s *Solver) Narrow(i int) problem.Interval {
	arm := &s.arms[i]
	known := arm.bracket(s.round, s.logT)
	if known.Width() == 0 {
		return known
	}

	r := &s.region
	r.load(arm)
	r.centreAt(arm, arm.estimate(&r.likelihood), s.radius, s.logT)
	switch {
	case arm.narrowedRound == s.round:
		arm.searchBox(r, arm.box.clamp(arm.feasible))
	case !arm.state.forgotFirstState() && r.suitsSQP():
		arm.resetMargins(r, s.logT)
		arm.searchBox(r, r.mle)
	default:
		arm.searchTheta(r, s.logT)
	}
	arm.narrowedRound = s.round
	return arm.narrowed
}

// ToMean turns a logit into a mean.
func (*Solver) ToMean(logit float64) float64 { return numeric.Sigmoid(logit) }

// SolveAfresh returns the bound of arm i, as a logit, without using or changing any earlier result. Tests check the
// brackets against it.
func (s *Solver) SolveAfresh(i int) float64 {
	arm := &s.arms[i]
	best := arm.box.bestCorner()
	if arm.n > 0 {
		var r region
		r.load(arm)
		r.centreAt(arm, r.maximumLikelihood(point{}), s.radius, s.logT)
		best = r.highestPoint(&arm.state, r.mle, r.mle)
	}
	return arm.steepness * arm.state.predictorAt(&best)
}

// Unfolded returns how many outcomes are kept one by one, over all arms. A solve's cost grows with them.
func (s *Solver) Unfolded() int {
	total := 0
	for i := range s.arms {
		total += len(s.arms[i].early)
	}
	return total
}

// tolerance is the width, in logits, at which a bracket counts as a point. A mean then errs by at most a quarter of
// that width, which is 2·10⁻⁴.
const tolerance = 8e-4

// saturated is a logit beyond which a mean is within 5·10⁻¹⁸ of 0 or 1.
const saturated = 40

// Parameters is what the solver is told of an arm.
type Parameters struct {
	B, A          Dynamics         // how each of the two coordinates of the state moves
	Steepness     float64          // s
	Theta, B0, A0 problem.Interval // the sides of the box
	Sigma         float64          // the standard deviation of Gaussian outcomes, or 0 for Bernoulli outcomes
}

// armModel is the part of an arm that never changes, and so outlasts a restart.
type armModel struct {
	family
	bDynamics, aDynamics Dynamics
	steepness            float64
	wholeBox             cell // as the solver was told it
	box                  cell // the part of wholeBox in which θ can still move a mean; the searches keep to it
}

func newArmModel(p *Parameters) armModel {
	// θ's range is cut to where it can still move a mean, given that |b − a| ≤ 1.
	// Further out the likelihood's curvature underflows, and Newton's method divides by it.
	limit := 1 + saturated/p.Steepness
	unsaturated := interval{Min: -limit, Max: limit}
	thetas := interval{Min: unsaturated.Clamp(p.Theta.Min), Max: unsaturated.Clamp(p.Theta.Max)}

	return armModel{
		family:    family{sigma: p.Sigma},
		bDynamics: p.B,
		aDynamics: p.A,
		steepness: p.Steepness,
		box:       cell{thetas, p.B0, p.A0},
		wholeBox:  cell{p.Theta, p.B0, p.A0},
	}
}

// armState is an arm's past, and what is known of its bound.
type armState struct {
	state            stateMap // in the coming round
	negligibleSpread float64  // b or a counts as known once the first state can change it by less than this
	armModel

	// The lower end of the bracket is the logit at feasible, moved into the box. That is a point of the region, or has
	// θ = −∞ if none is known.
	feasible point
	// The upper end is the logit at the best first state and at a θ that [armState.thetaBoundAt] works out from these.
	thetaBound    float64 // an upper bound on θ, for the round of the last solve
	growthPerLogT float64 // the most that thetaBound grows for each unit of ln t since then
	solvedLogT    float64 // ln t in the round of the last solve
	solvedSpread  float64 // the state's spread in that round, or 0 if thetaBound does not depend on it

	lastHighest   point    // where the last search of the whole box ended
	narrowedRound int      // the last round in which Narrow worked on the arm
	narrowed      interval // the bracket that Narrow then gave
	lastSolve     lastSolve
	evidence
}

func newArmState(model armModel, interpolation *chebyshev) armState {
	return armState{
		state: stateMap{
			b: ramp{slope: 1, interval: model.box[axisB]},
			a: ramp{slope: 1, interval: model.box[axisA]},
		},
		negligibleSpread: negligibleLogit(0) / model.steepness,
		armModel:         model,
		feasible:         model.box.bestCorner(),
		lastHighest:      model.box.bestCorner(),
		thetaBound:       model.box[axisTheta].Max,
		lastSolve:        lastSolve{mle: model.box.centre()},
		evidence:         evidence{chebyshev: interpolation},
	}
}

// bracket returns an interval of logits that holds the arm's bound in round t, given ln t.
func (arm *armState) bracket(round int, logT float64) interval {
	if arm.narrowedRound == round {
		return arm.narrowed
	}
	return arm.logitsUpTo(arm.thetaBoundAt(logT))
}

// logitsUpTo returns the bracket that runs from the logit at the feasible point up to the logit at an upper bound on θ
// and the best first state. A bracket narrower than the tolerance shrinks to its upper end, so that arms whose regions
// hold the box's best corner tie exactly.
func (arm *armState) logitsUpTo(thetaBound float64) interval {
	thetas := &arm.box[axisTheta]
	highState := arm.state.b.Max - arm.state.a.Min
	lowState := arm.state.b.Min - arm.state.a.Max
	if lowState != highState && arm.feasible[axisTheta] >= thetas.Min {
		lowState = arm.state.b.at(arm.feasible[axisB]) - arm.state.a.at(arm.feasible[axisA])
	}

	low := arm.steepness * (thetas.Clamp(arm.feasible[axisTheta]) + lowState)
	high := arm.steepness * (thetas.Clamp(thetaBound) + highState)
	if high-low < tolerance {
		low = high
	}
	return interval{Min: low, Max: high}
}

// estimate returns the arm's maximum-likelihood estimate. The likelihood must have been loaded with this arm.
func (arm *armState) estimate(l *likelihood) point {
	last := &arm.lastSolve
	if last.n == arm.n {
		return last.mle
	}
	start := last.mle
	if last.information > 0 { // the margins already hold what a Newton step in θ needs
		start[axisTheta] += last.score / (arm.steepness * (last.information + last.addedInformation))
	}
	return l.maximumLikelihood(start)
}

// searchTheta narrows the bracket by searches of the region in θ alone, and starts new margins.
func (arm *armState) searchTheta(r *region, logT float64) {
	sameOutcomes := arm.lastSolve.n == arm.n
	lastWidth := 0.0
	if arm.lastSolve.information > 0 {
		lastWidth = arm.lastSolve.largestTheta.Min - arm.lastSolve.mle[axisTheta]
	}
	arm.resetMargins(r, logT)

	wall := arm.box[axisTheta].Max
	if !arm.state.forgotFirstState() && r.contains(arm.box.bestCorner()) {
		arm.feasible = arm.box.bestCorner()
		arm.thetaBound = wall
		arm.narrowed = arm.logitsUpTo(wall)
		return
	}

	largest := r.bracketTheta(lastWidth)

	// The region only grows with t, so the old feasible point stays feasible until the next outcome.
	found := point{largest.Min, r.mle[axisB], r.mle[axisA]}
	inBox := arm.box.clamp(found)
	oldIsBetter := sameOutcomes && inBox[axisTheta] < wall &&
		arm.state.predictorAt(&arm.feasible) > arm.state.predictorAt(&inBox)
	if !oldIsBetter {
		arm.feasible = found
	}

	arm.startMarginsAtTheta(largest)
	arm.narrowed = arm.logitsUpTo(largest.Max)
}

// searchBox narrows the bracket to a point, by a search of the whole box that starts from a point of the region. It
// starts new margins there.
func (arm *armState) searchBox(r *region, start point) {
	arm.lastHighest = r.highestPoint(&arm.state, start, arm.lastHighest)
	arm.feasible = arm.lastHighest
	predictor := arm.state.predictorAt(&arm.lastHighest)
	logit := arm.steepness * predictor
	atCorner := arm.logitsUpTo(arm.box[axisTheta].Max).Max
	if atCorner-logit < tolerance {
		logit = atCorner
	}
	arm.narrowed = problem.Exactly(logit)

	if arm.state.forgotFirstState() {
		theta := arm.lastHighest[axisTheta]
		arm.startMarginsAtTheta(interval{Min: theta, Max: theta + precision/arm.steepness})
	} else {
		arm.startMarginsAtPredictor(predictor + precision/arm.steepness)
	}
}
