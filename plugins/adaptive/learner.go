package main

// This file is the learner, which fits a generalised linear mixed model to the arms' outcomes. The outcome of arm i in
// round t has the mean μ(η) and the variance φ·V(μ), where the link μ and the variance function V suit the outcomes
// (link.go), and φ is the dispersion:
//
//	η  = γₜ + wᵢ·x           the linear predictor, at the regressors x (regressors.go)
//	wᵢ ~ N(m + B·zᵢ, Σ)      the arm's weights, around those of arms with its features zᵢ (prior.go)
//	γₜ ~ N(0, s²)            the round effect, which all arms share (filter.go)
//
// Each arm has a normal posterior N(wᵢ, Cᵢ) for its weights. Each round's outcomes are filtered into the posteriors
// (filter.go), and now and then the prior is fitted anew to all arms (fit.go). Where others chose the plays,
// the model allows for whom they favour (aim.go).
//
// An outcome's score is the derivative of its log-likelihood by η, and its information is minus the second derivative.

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// rememberedRounds is how many of the first rounds are kept, to be learnt again at each fit. The filter takes its
	// first steps far from the truth, so they need correcting, and its later steps do not.
	rememberedRounds = 100
	// maxStep limits what one Newton or filter step may add to a linear predictor, since a step rests on a quadratic
	// approximation.
	maxStep = 3
	// minDispersion keeps the information finite where outcomes have no noise.
	minDispersion = 1e-3
)

// modelSetting is what the learner knows before the first round.
type modelSetting struct {
	armCount       int
	playActions    int         // K, the number of actions other than rest
	features       [][]float64 // columns, each with a value for each arm
	contextColumns int         // the number of columns in a round's context

	seesRests       bool // whether arms at rest show their outcomes too
	comparesActions bool // whether a play's effect in its own round is estimated; if not, the level includes it
	enrollment      bool // whether an arm without an outcome counts as having failed
	bounded         bool // whether the outcomes are known to have limits
}

// learntArm is all that has been learnt of one arm.
type learntArm struct {
	armPast
	armAim
	posterior
	prior           *prior  // the prior that the posterior is based on
	outcomes        int     // how many outcomes the posterior has taken in
	forgottenRounds int32   // how many of the first rounds no longer count, as the arm has changed since
	cusum           float32 // the statistic of the test for a change in this arm
}

// learner learns the model from one round after another. After rememberedRounds, its memory does not grow.
type learner struct {
	modelSetting
	layout
	arms  []learntArm
	scale outcomeScale
	// revision counts the times that all posteriors have changed at once, by a fit or by being forgotten.
	revision int

	groups    []coefficientGroup
	prior     *prior
	axes      *principalAxes // of the features, once a fit has needed them
	effects   roundEffects
	residuals varianceEstimate // estimates the dispersion φ
	cusum     float64          // the statistic of the test for a change in all arms

	start   roundRecord   // the outcomes before round 1, if any are known
	history []roundRecord // every round so far, or nil after rememberedRounds
	rounds  int           // how many rounds have been filtered
	nextFit int           // the round after which the prior is next fitted

	// The remembered rounds decide the units in which outcomes and context are standardised.
	outcomeSummary outcomeSummary
	contextMoments []moments
	contextUnits   []unit
	featureUnits   []unit

	// These are refilled for each arm or round, so that a round allocates little.
	x, spare   []float64 // an arm's regressors, and a second vector of that length
	z, context []float64 // an arm's standardised features and context
	forecasts  []outcomeForecast
}

// newLearner returns a learner. start has the outcomes before round 1, if any are known.
func newLearner(setting modelSetting, start roundRecord) *learner {
	places := newLayout(setting.playActions, setting.contextColumns)
	size := places.size
	l := &learner{
		modelSetting:   setting,
		layout:         places,
		arms:           make([]learntArm, setting.armCount),
		groups:         newGroups(&places, setting.contextColumns),
		start:          start,
		contextMoments: make([]moments, setting.contextColumns),
		contextUnits:   make([]unit, setting.contextColumns),
		x:              make([]float64, size),
		spare:          make([]float64, size),
		z:              make([]float64, len(setting.features)),
		context:        make([]float64, setting.contextColumns),
	}
	for _, column := range setting.features {
		var m moments
		for _, value := range column {
			m.add(float64(finite32(value)))
		}
		l.featureUnits = append(l.featureUnits, m.unit())
	}
	for i, empty := range newPosteriors(setting.armCount, size) {
		l.arms[i].posterior = empty
		l.arms[i].exposures = make([]exposure, setting.playActions)
	}
	l.summarise(&start)
	l.restart()
	return l
}

// dispersion returns φ: an outcome's variance, as a multiple of V(μ).
func (l *learner) dispersion() float64 {
	if l.scale.binary {
		return 1
	}
	return max(minDispersion, l.residuals.value(1))
}

// meanOutcome returns the mean of the standardised outcome at a linear predictor, and that mean squashed to the scale
// from 0 to 1.
func (l *learner) meanOutcome(eta float64) (mean, squashed float64) {
	mean, squashed = l.scale.mean(eta)
	if l.scale.link == logNormal {
		mean *= math.Exp(l.dispersion() / 2)
	}
	return mean, squashed
}

// typicalInformation returns a typical outcome's Fisher information about its linear predictor.
func (l *learner) typicalInformation() float64 {
	mean, _ := l.scale.mean(0)
	_, information := l.scale.derivatives(mean, 0)
	return information / l.dispersion()
}

// comingShift returns what the coming round adds to an arm's linear predictor under an action. For rest, that is the
// forecast of the round effect plus the effect of the context. For a play, it is only what the context adds beyond
// that.
func (l *learner) comingShift(arm, action int, coming *roundRecord) (shift float64) {
	if action == 0 {
		shift = l.effects.forecast()
	}
	for j, value := range l.contextOf(arm, coming) {
		shift += l.ofContext(l.arms[arm].mean, j)[action] * value
	}
	return shift
}

// observe takes in the next round, whose record the caller must not use again. If the round shows that the units are
// wrong, learning starts again from round 1.
func (l *learner) observe(round roundRecord) {
	if l.rounds >= rememberedRounds {
		l.history = nil
		l.filter(&round)
		return
	}
	l.summarise(&round)
	l.countAims(&round)
	round.eligible = nil
	l.history = append(l.history, round)
	if !l.unitsAreAdequate() {
		l.restart()
	}
	for l.rounds < len(l.history) {
		l.filter(&l.history[l.rounds])
	}
}

// summarise adds a round's outcomes and context to the summaries that decide their units.
func (l *learner) summarise(round *roundRecord) {
	for i := range l.arms {
		outcome, seen := round.outcome(i)
		if !seen {
			continue
		}
		l.outcomeSummary.add(outcome)
		for j, column := range round.context {
			l.contextMoments[j].add(float64(column[i%len(column)]))
		}
	}
}

// unitsAreAdequate reports whether the units in use are near enough to those that the rounds so far suggest.
func (l *learner) unitsAreAdequate() bool {
	for j, inUse := range l.contextUnits {
		if !inUse.near(l.contextMoments[j].unit(), 1) {
			return false
		}
	}
	return l.scale.isAdequate(l.outcomeSummary.chooseScale(l.bounded))
}

// restart forgets all that has been learnt, and chooses new units, so that the remembered rounds can be filtered again.
func (l *learner) restart() {
	l.scale = l.outcomeSummary.chooseScale(l.bounded)
	for j := range l.contextMoments {
		l.contextUnits[j] = l.contextMoments[j].unit()
	}
	l.prior = firstPrior(l.groups, &l.layout, len(l.features))
	l.effects = newRoundEffects(l.modelSetting)
	l.residuals = varianceEstimate{}
	l.rounds = 0
	l.nextFit = 1
	l.forgetAll()
	for i := range l.arms {
		l.rewind(&l.arms[i].armPast, i)
	}
}

// rewind takes an arm's past back to before round 1.
func (l *learner) rewind(past *armPast, arm int) {
	past.reset()
	l.advance(past, arm, &l.start)
}

// advance takes an arm's past through a round.
func (l *learner) advance(past *armPast, arm int, round *roundRecord) {
	past.advance(round.action(arm))
	outcome, seen := round.outcome(arm)
	if seen {
		past.see(l.scale.squash(l.scale.standardise(outcome)))
	} else if l.enrollment {
		past.see(0)
	}
}

// featuresOf returns an arm's standardised features, which are valid until the next call.
func (l *learner) featuresOf(arm int) []float64 {
	for j, column := range l.features {
		l.z[j] = l.featureUnits[j].standardiseRegressor(float64(finite32(column[arm])))
	}
	return l.z
}

// contextOf returns an arm's standardised context, which is valid until the next call.
func (l *learner) contextOf(arm int, round *roundRecord) []float64 {
	for j, column := range round.context {
		l.context[j] = l.contextUnits[j].standardiseRegressor(float64(column[arm%len(column)]))
	}
	return l.context
}

// regressors writes to x the regressors of an arm in a round, given its past before that round.
func (l *learner) regressors(x []float64, past *armPast, arm int, round *roundRecord) {
	action := 0
	if l.comparesActions {
		action = round.action(arm)
	}
	past.fill(x, &l.layout, action, l.contextOf(arm, round))
	x[l.aim] = float64(l.arms[arm].aim)
}

// roundRecord is what happened to each arm in a round. A large log has millions of such entries, so an arm takes one
// byte where outcomes are 0 or 1, and other numbers are float32.
type roundRecord struct {
	flags   []uint8     // for each arm: its action, and the flags below
	amounts []float32   // for each arm: its outcome, unless that is 1; nil while all outcomes are 0 or 1
	context [][]float32 // columns, each with a value for each arm or one value for all
	effect  float64     // γₜ
	// eligible says of each arm whether it could be played. It is nil if the policy itself chose the plays.
	eligible []bool
}

const (
	actionBits  = 1<<6 - 1 // enough for the protocol's 32 kinds of play
	seenFlag    = 1 << 6
	successFlag = 1 << 7 // the outcome is 1
)

// newRoundRecord returns a round in which nothing was played or seen, with the columns of its context.
func newRoundRecord(arms int, context [][]float64) roundRecord {
	r := roundRecord{flags: make([]uint8, arms)}
	for _, column := range context {
		if floats.Min(column) == floats.Max(column) {
			column = column[:1] // one value for all
		}
		values := make([]float32, len(column))
		for i, value := range column {
			values[i] = finite32(value)
		}
		r.context = append(r.context, values)
	}
	return r
}

// setAction records an arm's action, which is otherwise rest.
func (r *roundRecord) setAction(arm, action int) {
	r.flags[arm] = r.flags[arm]&^actionBits | uint8(action)
}

func (r *roundRecord) action(arm int) int { return int(r.flags[arm] & actionBits) }

// setOutcome records an arm's outcome, in place of any that was recorded before.
func (r *roundRecord) setOutcome(arm int, outcome float64) {
	r.flags[arm] = r.flags[arm]&actionBits | seenFlag
	if outcome == 1 {
		r.flags[arm] |= successFlag
	} else if outcome != 0 && r.amounts == nil {
		r.amounts = make([]float32, len(r.flags))
	}
	if r.amounts != nil {
		r.amounts[arm] = finite32(outcome)
	}
}

func (r *roundRecord) outcome(arm int) (value float64, seen bool) {
	mark := r.flags[arm]
	if mark&successFlag != 0 {
		value = 1
	} else if r.amounts != nil {
		value = float64(r.amounts[arm])
	}
	return value, mark&seenFlag != 0
}
