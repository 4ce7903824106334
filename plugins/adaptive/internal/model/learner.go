// Package model learns how arms respond to being played. It is a generalised linear mixed model:
//
//	η = γₜ + wᵢ·x    the linear predictor of arm i's outcome in round t (regressors.go, scale.go)
//	wᵢ ~ N(m + B·zᵢ, Σ)    an arm's weights, around those of arms with its features (prior.go)
//	γₜ ~ N(0, s²)    the round's term, which all arms share (periods.go)
//
// Each round is filtered into the arms' beliefs (filter.go), and now and then the prior is fitted anew (fit.go,
// population.go). docs/adaptive.md has the equations.
package model

import "math"

const (
	// remembered is how many rounds are kept, to be learnt again at each fit. A filter's first steps are taken far
	// from the truth, and later ones need no mending.
	remembered = 100
	// longestStep limits what one step may add to a linear predictor, since it rests on a quadratic approximation.
	longestStep = 3
	// leastDispersion keeps the information finite where outcomes have no noise.
	leastDispersion = 1e-3
)

// Setting is what is known before the first round.
type Setting struct {
	Arms     int
	Kinds    int         // of play
	Features [][]float64 // columns, with a value for each arm
	Contexts int         // the number of columns in a round's context
	Watched  bool        // rests are seen too
	Compares bool        // a play's effect in its own round is to be told. Else that is part of the level
	Gated    bool        // an arm without an outcome has failed, as under enrollment
	Bounded  bool        // outcomes are known to have limits
}

// Arm is all that has been learnt of one arm.
type Arm struct {
	Past
	belief
	prior    *prior  // that the belief rests on
	Outcomes int     // how many the belief has taken in
	since    int32   // the rounds before its last change, which no longer count
	alarm    float32 // Page's statistic
}

// Weights returns the mean of the arm's weights. The caller must not change it.
func (a *Arm) Weights() []float64 { return a.mean }

// Variance returns that of w·x. It overwrites x.
func (a *Arm) Variance(x []float64) float64 { return a.variance(x) }

// Learner learns from rounds. After the remembered ones, its memory does not grow.
type Learner struct {
	Setting
	Layout
	Arms  []Arm
	Scale Scale
	// Edition counts the times that every belief has changed, other than by a round's outcomes.
	Edition int

	groups  []group
	prior   *prior
	periods periods
	noise   ratio   // of the dispersion φ
	alarm   float64 // Page's statistic for the cohort

	start   Round   // the outcomes before round 1, if any
	history []Round // nil after the remembered rounds
	rounds  int
	fitDue  int

	outcomes     survey
	contexts     []moments
	contextUnits []Unit
	featureUnits []Unit

	// These are refilled for each arm or round, so that a round allocates little.
	x, spare, z, context []float64
	forecasts            []forecast
}

// New returns a learner. start has the outcomes before round 1, if any are known.
func New(setting Setting, start Round) *Learner {
	layout := newLayout(setting.Kinds, setting.Contexts)
	size := layout.Size
	l := &Learner{
		Setting:      setting,
		Layout:       layout,
		Arms:         make([]Arm, setting.Arms),
		groups:       newGroups(&layout, setting.Contexts, len(setting.Features)),
		start:        start,
		contexts:     make([]moments, setting.Contexts),
		contextUnits: make([]Unit, setting.Contexts),
		x:            make([]float64, size),
		spare:        make([]float64, size),
		z:            make([]float64, len(setting.Features)),
		context:      make([]float64, setting.Contexts),
	}
	for _, column := range setting.Features {
		var m moments
		for _, value := range column {
			m.add(float64(finite32(value)))
		}
		l.featureUnits = append(l.featureUnits, m.unit())
	}
	for i, b := range newBeliefs(setting.Arms, size) {
		l.Arms[i].belief = b
		l.Arms[i].Doses = make([]Dose, setting.Kinds)
	}
	l.survey(&start)
	l.restart()
	return l
}

// dispersion is φ, an outcome's variance as a multiple of V.
func (l *Learner) dispersion() float64 {
	if l.Scale.binary {
		return 1
	}
	return max(leastDispersion, l.noise.value(1))
}

// Mean returns the mean outcome at a linear predictor, in the scale's unit, and the same on the scale from 0 to 1.
func (l *Learner) Mean(eta float64) (mean, squashed float64) {
	mean, squashed = l.Scale.mean(eta)
	if l.Scale.link == logNormal {
		mean *= math.Exp(l.dispersion() / 2)
	}
	return mean, squashed
}

// Information is what a typical outcome tells of its linear predictor.
func (l *Learner) Information() float64 {
	mean, _ := l.Scale.mean(0)
	_, information := l.Scale.derivatives(mean, 0)
	return information / l.dispersion()
}

// Shift returns what the coming round adds to an arm's linear predictor. For rest that is by its context and
// the forecast of its term. For a play it is what the context adds beyond that.
func (l *Learner) Shift(arm, action int, coming *Round) (shift float64) {
	if action == 0 {
		shift = l.periods.forecast()
	}
	for j, value := range l.contextOf(arm, coming) {
		shift += l.ofContext(l.Arms[arm].mean, j)[action] * value
	}
	return shift
}

// Observe takes in the next round, and keeps it.
func (l *Learner) Observe(round Round) {
	if l.rounds >= remembered {
		l.history = nil
		l.filter(&round)
		return
	}
	l.survey(&round)
	l.history = append(l.history, round)
	if !l.unitsServe() {
		l.restart()
	}
	for l.rounds < len(l.history) {
		l.filter(&l.history[l.rounds])
	}
}

// survey notes the sizes of a round's numbers.
func (l *Learner) survey(round *Round) {
	for i := range l.Arms {
		outcome, seen := round.outcome(i)
		if !seen {
			continue
		}
		l.outcomes.add(outcome)
		for j, column := range round.context {
			l.contexts[j].add(float64(column[i%len(column)]))
		}
	}
}

// unitsServe reports whether the units in use are near enough to those that the rounds so far suggest.
func (l *Learner) unitsServe() bool {
	for j, unit := range l.contextUnits {
		if !unit.near(l.contexts[j].unit(), 1) {
			return false
		}
	}
	return l.Scale.serves(l.outcomes.scale(l.Bounded))
}

// restart goes back to before round 1, with new units.
func (l *Learner) restart() {
	l.Scale = l.outcomes.scale(l.Bounded)
	for j := range l.contexts {
		l.contextUnits[j] = l.contexts[j].unit()
	}
	l.prior = firstPrior(l.groups, l.Size)
	l.periods = newPeriods(l.Setting)
	l.noise = ratio{}
	l.rounds = 0
	l.fitDue = 1
	l.forgetAll()
	for i := range l.Arms {
		l.rewind(&l.Arms[i].Past, i)
	}
}

// rewind takes an arm's past back to before round 1.
func (l *Learner) rewind(past *Past, arm int) {
	past.reset()
	l.advance(past, arm, &l.start)
}

// advance takes an arm's past through a round.
func (l *Learner) advance(past *Past, arm int, round *Round) {
	past.advance(round.action(arm))
	outcome, seen := round.outcome(arm)
	if seen {
		past.see(l.Scale.squash(l.Scale.standard(outcome)))
	} else if l.Gated {
		past.see(0)
	}
}

// featuresOf returns an arm's standardised features, which are valid until the next call.
func (l *Learner) featuresOf(arm int) []float64 {
	for j, column := range l.Features {
		l.z[j] = l.featureUnits[j].limited(float64(finite32(column[arm])))
	}
	return l.z
}

// contextOf returns an arm's standardised context, which is valid until the next call.
func (l *Learner) contextOf(arm int, round *Round) []float64 {
	for j, column := range round.context {
		l.context[j] = l.contextUnits[j].limited(float64(column[arm%len(column)]))
	}
	return l.context
}

// regressors writes those of an arm in a round.
func (l *Learner) regressors(x []float64, past *Past, arm int, round *Round) {
	action := 0
	if l.Compares {
		action = round.action(arm)
	}
	past.fill(x, &l.Layout, action, l.contextOf(arm, round))
}
