package model

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// termSteps is how many of Newton's steps find a round's term.
const termSteps = 3

// These are of Page's (1954) test for an abrupt change. They are empirical, and host/e2e's
// TestLongAdaptiveOnTheReferenceCohorts guards them.
const (
	// An arm has changed when a stranger's forecasts have beaten its own by armAlarm in log-likelihood, and all have
	// when the sum over arms reaches cohortAlarm.
	armAlarm, cohortAlarm = 8, 12
	// These limit what a round adds, so that it takes three to raise an alarm, and one bad week does not.
	mostForArm, mostForCohort = 3, 5
	// Where arms are alike a stranger's forecast is better by a hair, which a large cohort would add up to an alarm.
	allowance = 0.03
)

// forecast is an outcome beside the mean and the variance of its linear predictor.
type forecast struct {
	arm              int
	y, eta, variance float64
}

// derivatives returns an outcome's score and information, at a linear predictor with some variance.
func (l *Learner) derivatives(y, eta, variance float64) (score, information float64) {
	score, information = l.Scale.derivatives(y, l.Scale.moderate(eta, variance))
	dispersion := l.dispersion()
	return score / dispersion, information / dispersion
}

// filter takes a round into the beliefs, and fits the prior if that is due.
func (l *Learner) filter(round *Round) {
	l.rounds++
	l.forecast(round)
	round.term = l.fitTerm()

	var noise ratio
	surprise := 0.0
	for _, f := range l.forecasts {
		f.eta += round.term
		l.addError(&noise, f)
		surprise += l.learn(f, round) - allowance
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
	l.fitIfDue()
}

// forecast makes the forecasts of a round's outcomes, without its term.
func (l *Learner) forecast(round *Round) {
	l.forecasts = l.forecasts[:0]
	for i := range l.Arms {
		outcome, seen := round.outcome(i)
		if !seen {
			continue
		}
		arm := &l.Arms[i]
		l.regressors(l.x, &arm.Past, i, round)
		f := forecast{arm: i, y: l.Scale.standard(outcome), eta: floats.Dot(arm.mean, l.x)}
		f.variance = arm.variance(l.x)
		l.forecasts = append(l.forecasts, f)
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

// addError adds a forecast's error to the estimate of the dispersion.
func (l *Learner) addError(noise *ratio, f forecast) {
	score, information := l.Scale.derivatives(f.y, l.Scale.moderate(f.eta, f.variance))
	inflation := 1 + f.variance*information/l.dispersion() // by the doubt about the arm's weights
	noise.add(score*score/inflation, information)
}

// surprise returns by how much a stranger's forecast beats an arm's own, in log-likelihood. That is the integral of
// the score from the one to the other, by the midpoint rule.
func (l *Learner) surprise(f forecast, x []float64, term float64) float64 {
	l.prior.meanOf(l.spare, l.featuresOf(f.arm))
	eta := floats.Dot(l.spare, x) + term
	copy(l.spare, x)
	stranger := l.Scale.moderate(eta, l.prior.spread.variance(l.spare))
	own := l.Scale.moderate(f.eta, f.variance)
	score, _ := l.derivatives(f.y, (stranger+own)/2, 0)
	return clamp(score*(stranger-own), mostForArm)
}

// learn takes an outcome into its arm's belief, unless it shows that the arm has changed. It returns its surprise.
func (l *Learner) learn(f forecast, round *Round) float64 {
	arm := &l.Arms[f.arm]
	l.regressors(l.x, &arm.Past, f.arm, round)
	surprise := l.surprise(f, l.x, round.term)
	arm.alarm = max(0, arm.alarm+float32(surprise))
	if arm.alarm > armAlarm {
		l.forget(f.arm)
		return surprise
	}

	score, information := l.derivatives(f.y, f.eta, f.variance)
	// The step in η is score/(information + 1/variance), so this limits it.
	information = max(information, math.Abs(score)/longestStep-1/f.variance)
	arm.learn(l.x, score, information)
	arm.Outcomes++
	return surprise
}

// makeStranger gives an arm the prior for its belief.
func (l *Learner) makeStranger(i int) {
	arm := &l.Arms[i]
	l.prior.meanOf(arm.mean, l.featuresOf(i))
	copy(arm.root, l.prior.spread.root)
	arm.prior = l.prior
}

// forget drops all of an arm's outcomes so far.
func (l *Learner) forget(i int) {
	l.makeStranger(i)
	arm := &l.Arms[i]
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
