// Package model learns how arms respond to being played. It is a generalised linear mixed model:
//
//	η = γₜ + wᵢ·x    the linear predictor of arm i's outcome in round t (regressors.go, scale.go)
//	wᵢ ~ N(m + B·zᵢ, Σ)    an arm's weights, around those of arms with its features (prior.go)
//	γₜ ~ N(0, s²)    the round's term, which all arms share (periods.go)
//
// Each round is filtered into the arms' beliefs (learner.go), and now and then the prior is fitted anew (fit.go).
// docs/adaptive.md has the equations.
package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// remembered is how many rounds are kept, to be learnt again at each fit. A filter's first steps are taken far
	// from the truth, and later ones need no mending.
	remembered = 100
	// longestStep limits what one step may add to a linear predictor, since it rests on a quadratic approximation.
	longestStep = 3
	// termSteps is how many of Newton's steps find a round's term.
	termSteps = 3
	// leastDispersion keeps the information finite where outcomes have no noise.
	leastDispersion = 1e-3
)

// An arm has changed when a stranger's forecasts have beaten its own by armAlarm in log-likelihood, and all have
// when the sum over arms reaches cohortAlarm. These are empirical, and TestLongAdaptiveOnTheReferenceCohorts guards them.
var (
	armAlarm, cohortAlarm = float64(8), 12.0
	// These limit what a round adds, so that it takes three to raise an alarm, and one bad week does not.
	mostForArm, mostForCohort = 3.0, 5.0
	// Where arms are alike a stranger's forecast is better by a hair, which a large cohort would add up to an alarm.
	allowance = 0.03
	growth    = float64(1.5)
)

// Setting is what is known before the first round.
type Setting struct {
	Arms     int
	Features [][]float64 // columns, with a value for each arm
	Contexts int         // the number of columns in a round's context
	Watched  bool        // rests are seen too, so that a play's own effect can be told
	Gated    bool        // an arm without an outcome has failed, as under enrollment
	Bounded  bool        // outcomes are known to have limits
}

// Round is what happened to each arm in a round. Its numbers are float32, as a large log has millions.
type Round struct {
	Played   []bool
	outcomes []float32 // NaN where none was seen
	context  [][]float32
	term     float64 // γₜ
}

// NewRound returns a round in which nothing was played or seen, with the columns of its context.
func NewRound(arms int, context [][]float64) Round {
	r := Round{Played: make([]bool, arms), outcomes: slices.Repeat([]float32{float32(math.NaN())}, arms)}
	for _, column := range context {
		if floats.Min(column) == floats.Max(column) {
			column = column[:1]
		}
		values := make([]float32, len(column))
		for i, value := range column {
			values[i] = finite32(value)
		}
		r.context = append(r.context, values)
	}
	return r
}

// See records an arm's outcome.
func (r *Round) See(arm int, outcome float64) { r.outcomes[arm] = finite32(outcome) }

func (r *Round) outcome(arm int) (value float64, seen bool) {
	value = float64(r.outcomes[arm])
	return value, !math.IsNaN(value)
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

// forecast is an outcome beside what was expected of it, without the round's term.
type forecast struct {
	arm              int
	y, eta, variance float64
}

// New returns a learner. start has the outcomes before round 1, if any are known.
func New(setting Setting, start Round) *Learner {
	size := Context + 2*setting.Contexts
	l := &Learner{
		Setting:      setting,
		Arms:         make([]Arm, setting.Arms),
		groups:       newGroups(setting.Contexts, len(setting.Features)),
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
	for i := range l.Arms {
		l.Arms[i].belief = newBelief(size)
	}
	l.survey(&start)
	l.restart()
	return l
}

// Dispersion is φ, an outcome's variance as a multiple of V.
func (l *Learner) Dispersion() float64 {
	if l.Scale.binary {
		return 1
	}
	return max(leastDispersion, l.noise.value(1))
}

// Information is what a typical outcome tells of its linear predictor.
func (l *Learner) Information() float64 {
	mean, _ := l.Scale.Mean(0)
	_, information := l.Scale.derivatives(mean, 0)
	return information / l.Dispersion()
}

// Shifts returns what the coming round adds to an arm's linear predictor, by its context and the forecast of
// its term: at rest, and further if it is played.
func (l *Learner) Shifts(arm int, coming *Round) (rest, play float64) {
	w := l.Arms[arm].mean[Context:]
	rest = l.periods.forecast()
	for j, value := range l.contextOf(arm, coming) {
		rest += w[2*j] * value
		play += w[2*j+1] * value
	}
	return rest, play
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
	l.prior = firstPrior(l.groups, len(l.x))
	l.periods = periods{fixed: fixU}
	if l.Watched {
		l.periods.fixed = fixW * float64(len(l.Arms))
	}
	l.noise = ratio{}
	l.rounds = 0
	l.fitDue = 1
	l.forgetAll()
	for i := range l.Arms {
		l.Arms[i].Past = l.firstPast(i)
	}
}

func (l *Learner) firstPast(arm int) (past Past) {
	l.advance(&past, arm, &l.start)
	return past
}

// advance takes an arm's past through a round.
func (l *Learner) advance(past *Past, arm int, round *Round) {
	past.advance(round.Played[arm])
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
	play := 0.0
	if l.Watched && round.Played[arm] {
		play = 1
	}
	past.fill(x, play, l.contextOf(arm, round))
}

// variance returns that of w·x under a belief, and leaves x as it is.
func (l *Learner) variance(b *belief, x []float64) float64 {
	copy(l.spare, x)
	return b.variance(l.spare)
}

// derivatives returns an outcome's score and information, at a linear predictor with some variance.
func (l *Learner) derivatives(y, eta, variance float64) (score, information float64) {
	score, information = l.Scale.derivatives(y, l.Scale.moderate(eta, variance))
	dispersion := l.Dispersion()
	return score / dispersion, information / dispersion
}

// filter takes a round into the beliefs, and fits the prior if that is due.
func (l *Learner) filter(round *Round) {
	l.rounds++
	l.forecasts = l.forecasts[:0]
	for i := range l.Arms {
		outcome, seen := round.outcome(i)
		if !seen {
			continue
		}
		arm := &l.Arms[i]
		l.regressors(l.x, &arm.Past, i, round)
		eta := floats.Dot(arm.mean, l.x)
		l.forecasts = append(l.forecasts, forecast{arm: i, y: l.Scale.standard(outcome), eta: eta, variance: arm.variance(l.x)})
	}
	round.term = l.fitTerm()

	var noise ratio
	surprise := 0.0
	for _, f := range l.forecasts {
		surprise += l.learn(f, round, &noise) - allowance
	}
	l.noise.fade()
	l.noise.add(noise.squares, noise.freedom)
	for i := range l.Arms {
		l.advance(&l.Arms[i].Past, i, round)
	}

	l.alarm = max(0, l.alarm+min(surprise, mostForCohort))
	if l.alarm > cohortAlarm {
		l.forgetAll()
	}
	if l.rounds >= l.fitDue {
		l.Fit(routineSteps)
		l.fitDue = int(math.Ceil(growth * float64(l.rounds)))
		if l.rounds < remembered {
			l.fitDue = min(l.fitDue, remembered)
		}
	}
}

// fitTerm returns the likeliest term of the round whose forecasts are at hand.
func (l *Learner) fitTerm() (term float64) {
	variance := l.periods.variance()
	total := 0.0
	for range termSteps {
		slope := -term / variance
		total = 0
		for _, f := range l.forecasts {
			score, information := l.derivatives(f.y, f.eta+term, f.variance)
			share := 1 / (1 + information*f.variance) // the arm's own weights would explain the rest
			slope += share * score
			total += share * information
		}
		term += clamp(slope/(total+1/variance), longestStep)
	}
	l.periods.add(term, total, variance)
	return term
}

// learn takes an outcome into its arm's belief, and its error into the noise. It is also Page's (1954) test of the
// arm's own forecast against a stranger's, and returns the log of their likelihood ratio.
func (l *Learner) learn(f forecast, round *Round, noise *ratio) float64 {
	arm := &l.Arms[f.arm]
	l.regressors(l.x, &arm.Past, f.arm, round)
	own := f.eta + round.term
	score, information := l.derivatives(f.y, own, f.variance)
	dispersion := l.Dispersion()
	noise.add(score*score*dispersion*dispersion/(1+information*f.variance), information*dispersion)

	l.prior.meanOf(l.spare, l.featuresOf(f.arm))
	stranger := floats.Dot(l.spare, l.x) + round.term
	strangerVariance := l.variance(&l.prior.spread, l.x)
	logRatio := l.Scale.logRatio(f.y, stranger, strangerVariance, own, f.variance, dispersion)
	logRatio = clamp(logRatio, mostForArm)

	// The step in η is score/(information + 1/variance).
	arm.learn(l.x, score, max(information, math.Abs(score)/longestStep-1/f.variance))
	arm.Outcomes++
	arm.alarm = max(0, arm.alarm+float32(logRatio))
	if float64(arm.alarm) > armAlarm {
		l.forget(f.arm)
	}
	return logRatio
}

// forget makes an arm a stranger again.
func (l *Learner) forget(i int) {
	arm := &l.Arms[i]
	l.prior.meanOf(arm.mean, l.featuresOf(i))
	copy(arm.root, l.prior.spread.root)
	arm.prior = l.prior
	arm.Outcomes = 0
	arm.since = int32(min(l.rounds, remembered))
	arm.alarm = 0
}

func (l *Learner) forgetAll() {
	for i := range l.Arms {
		l.forget(i)
	}
	l.alarm = 0
	l.Edition++
}

func (s *Scale) logRatio(y, a, va, b, vb, dispersion float64) float64 {
	a, b = s.moderate(a, va), s.moderate(b, vb)
	score, _ := s.derivatives(y, (a+b)/2)
	return score * (a - b) / dispersion
}
