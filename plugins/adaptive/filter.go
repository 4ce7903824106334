package main

// This file takes one round into the model. It first estimates the round effect γₜ from the errors of all arms'
// forecasts. Each outcome then updates its arm's posterior, by a step of the extended Kalman filter.
//
// Arms may also change abruptly, which Page's (1954) cumulative sum (CUSUM) test detects. With the log-likelihood ratio
// ℓ of an outcome's forecast by the population's prior against its forecast by the arm's own posterior,
//
//	cusum ← max(0, cusum + ℓ)
//
// and past a threshold the arm's outcomes are forgotten. The same test on the sum of ℓ over all arms forgets every
// arm's.

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// roundEffectSteps is how many Newton steps estimate a round effect.
const roundEffectSteps = 3

// These are the constants of the test for an abrupt change. They are empirical, and host/e2e's
// TestLongAdaptiveOnTheReferenceCohorts guards them.
const (
	// An arm's outcomes are forgotten once the population's prior predicts them better than its own posterior does, by
	// armThreshold in log-likelihood. All arms' outcomes are forgotten once the sum over arms passes cohortThreshold.
	armThreshold, cohortThreshold = 8, 12
	// These limit what one round adds to each statistic, so that it takes three bad rounds to pass a threshold.
	maxArmIncrement, maxCohortIncrement = 3, 5
	// allowance is taken off each arm's part in the cohort's statistic. Where arms are alike the prior's forecast is
	// very slightly the better, and a large cohort would add that up to a false alarm.
	allowance = 0.03
)

// outcomeForecast is an arm's outcome in a round, with the forecast that its posterior made.
type outcomeForecast struct {
	arm           int
	y             float64 // the outcome, standardised
	eta, variance float64 // the mean and the variance of the linear predictor
}

// derivatives returns the score and the information of a standardised outcome y, whose linear predictor has the mean
// eta and the given variance.
func (l *learner) derivatives(y, eta, variance float64) (score, information float64) {
	score, information = l.scale.derivatives(y, l.scale.moderate(eta, variance))
	dispersion := l.dispersion()
	return score / dispersion, information / dispersion
}

// filter takes a round into the arms' posteriors, and then fits the prior if that is due.
func (l *learner) filter(round *roundRecord) {
	l.rounds++
	l.forecastRound(round)
	round.effect = l.fitRoundEffect()

	var residuals varianceEstimate
	logRatio := 0.0
	for _, f := range l.forecasts {
		f.eta += round.effect
		l.addResidual(&residuals, f)
		logRatio += l.learn(f, round) - allowance
	}
	l.residuals.fade()
	l.residuals.add(residuals.squares, residuals.freedom)
	for i := range l.arms {
		l.advance(&l.arms[i].armPast, i, round)
	}

	l.cusum = max(0, l.cusum+min(logRatio, maxCohortIncrement))
	if l.cusum > cohortThreshold {
		l.forgetAll()
	}
	l.fitIfDue()
}

// forecastRound forecasts the linear predictor of each outcome of a round, without the round effect.
func (l *learner) forecastRound(round *roundRecord) {
	l.forecasts = l.forecasts[:0]
	for i := range l.arms {
		outcome, seen := round.outcome(i)
		if !seen {
			continue
		}
		arm := &l.arms[i]
		l.regressors(l.x, &arm.armPast, i, round)
		f := outcomeForecast{arm: i, y: l.scale.standardise(outcome), eta: floats.Dot(arm.mean, l.x)}
		f.variance = arm.variance(l.x)
		l.forecasts = append(l.forecasts, f)
	}
}

// fitRoundEffect returns the posterior mode of γₜ, given the round's forecasts, by Newton's method. With each outcome's
// score u, information h and forecast variance v, a step is
//
//	(Σ u/(1 + h·v) − γ/s²) / (Σ h/(1 + h·v) + 1/s²).
func (l *learner) fitRoundEffect() (effect float64) {
	variance := l.effects.variance()
	total := 0.0 // the outcomes' information about the round effect
	for range roundEffectSteps {
		slope := -effect / variance
		total = 0
		for _, f := range l.forecasts {
			score, information := l.derivatives(f.y, f.eta+effect, f.variance)
			share := 1 / (1 + information*f.variance) // the arm's own weights would explain the rest of the error
			slope += share * score
			total += share * information
		}
		effect += clamp(slope/(total+1/variance), maxStep)
	}
	l.effects.add(effect, total, variance)
	return effect
}

// addResidual adds a forecast's squared error to an estimate of the dispersion.
func (l *learner) addResidual(residuals *varianceEstimate, f outcomeForecast) {
	score, information := l.scale.derivatives(f.y, l.scale.moderate(f.eta, f.variance))
	inflation := 1 + f.variance*information/l.dispersion() // the arm's weights are uncertain too
	residuals.add(score*score/inflation, information)
}

// logLikelihoodRatio returns by how much the population's prior predicts an outcome better than the arm's own posterior
// does, in log-likelihood. That is the integral of the score from the one forecast to the other, which is taken by the
// midpoint rule. x is the arm's regressors, and effect is γₜ.
func (l *learner) logLikelihoodRatio(f outcomeForecast, x []float64, effect float64) float64 {
	l.prior.meanOf(l.spare, l.featuresOf(f.arm))
	eta := floats.Dot(l.spare, x) + effect
	copy(l.spare, x)
	byPrior := l.scale.moderate(eta, l.prior.centred.variance(l.spare))
	byPosterior := l.scale.moderate(f.eta, f.variance)
	score, _ := l.derivatives(f.y, (byPrior+byPosterior)/2, 0)
	return clamp(score*(byPrior-byPosterior), maxArmIncrement)
}

// learn takes an outcome into its arm's posterior, unless the outcome shows that the arm has changed. It returns the
// outcome's [learner.logLikelihoodRatio].
func (l *learner) learn(f outcomeForecast, round *roundRecord) float64 {
	arm := &l.arms[f.arm]
	l.regressors(l.x, &arm.armPast, f.arm, round)
	logRatio := l.logLikelihoodRatio(f, l.x, round.effect)
	arm.cusum = max(0, arm.cusum+float32(logRatio))
	if arm.cusum > armThreshold {
		l.forget(f.arm)
		return logRatio
	}

	score, information := l.derivatives(f.y, f.eta, f.variance)
	// The step in η is score/(information + 1/variance), so a greater information keeps that step within maxStep.
	information = max(information, math.Abs(score)/maxStep-1/f.variance)
	arm.update(l.x, score, information)
	arm.outcomes++
	return logRatio
}

// resetToPrior makes the posterior of arm i equal to the prior for its features.
func (l *learner) resetToPrior(i int) {
	arm := &l.arms[i]
	l.prior.meanOf(arm.mean, l.featuresOf(i))
	copy(arm.root, l.prior.centred.root)
	arm.prior = l.prior
}

// forget drops all the outcomes that arm i has had so far.
func (l *learner) forget(i int) {
	l.resetToPrior(i)
	arm := &l.arms[i]
	arm.outcomes = 0
	arm.forgottenRounds = int32(min(l.rounds, rememberedRounds))
	arm.cusum = 0
}

func (l *learner) forgetAll() {
	for i := range l.arms {
		l.forget(i)
	}
	l.cusum = 0
	l.revision++
}

// posterior is a normal distribution of one arm's weights.
//
// It keeps the Cholesky factor of the precision, row by row: the upper triangular R for which RᵀR is the precision.
// These factors are most of a large cohort's memory. In this form float32 is enough, since no rounding can make a
// variance negative.
type posterior struct {
	mean []float64
	root []float32
}

// newPosteriors returns count empty posteriors of size weights each. It cuts their factors from one array, as the
// allocator would round up the size of each on its own.
func newPosteriors(count, size int) []posterior {
	triangle := size * (size + 1) / 2
	roots := make([]float32, count*triangle)
	posteriors := make([]posterior, count)
	for i := range posteriors {
		posteriors[i] = posterior{mean: make([]float64, size), root: roots[i*triangle:][:triangle]}
	}
	return posteriors
}

// row returns row i of R, from the diagonal on.
func (p *posterior) row(i int) []float32 {
	n := len(p.mean)
	start := i*n - i*(i-1)/2
	return p.root[start : start+n-i]
}

func (p *posterior) setRoot(from *mat.TriDense) {
	raw := from.RawTriangular()
	for i := range p.mean {
		row := p.row(i)
		for j := range row {
			row[j] = float32(raw.Data[i*raw.Stride+i+j])
		}
	}
}

func (p *posterior) copyRoot(to *mat.TriDense) {
	raw := to.RawTriangular()
	for i := range p.mean {
		for j, value := range p.row(i) {
			raw.Data[i*raw.Stride+i+j] = float64(value)
		}
	}
}

// variance returns the variance of w·x, which is |R⁻ᵀx|². It overwrites x.
func (p *posterior) variance(x []float64) (sum float64) {
	for i := range x {
		if x[i] == 0 {
			continue
		}
		row := p.row(i)
		solved := x[i] / float64(row[0])
		sum += solved * solved
		tail := x[i:][:len(row)]
		for j, value := range row {
			tail[j] -= solved * float64(value)
		}
	}
	return sum
}

// update takes in an outcome at the regressors x, with its score and information. It is a step of the extended Kalman
// filter, in square-root information form (Bierman, 1977):
//
//	precision += information·x·xᵀ
//	mean      += score·precision⁻¹·x
//
// Givens rotations fold x into R. They overwrite x with the right side of a triangular system, whose solution is the
// mean's step.
func (p *posterior) update(x []float64, score, information float64) {
	weight := math.Sqrt(information)
	residual := score / weight
	for i := range x {
		x[i] *= weight
	}

	for i := range x {
		if x[i] == 0 {
			continue
		}
		row := p.row(i)
		diagonal := float64(row[0])
		shrink := 1 / math.Sqrt(diagonal*diagonal+x[i]*x[i])
		cos, sin := diagonal*shrink, x[i]*shrink
		tail := x[i:][:len(row)]
		for j, value := range row {
			row[j] = float32(cos*float64(value) + sin*tail[j])
			tail[j] = cos*tail[j] - sin*float64(value)
		}
		x[i] = sin * residual
		residual *= cos
	}

	for i := len(x) - 1; i >= 0; i-- {
		row := p.row(i)
		step := x[i]
		tail := x[i+1:]
		for j, value := range row[1:][:len(tail)] {
			step -= float64(value) * tail[j]
		}
		x[i] = step / float64(row[0])
		p.mean[i] += x[i]
	}
}

// forgettingFactor is the share of a running sum that lasts a round, so that the sum spans about rememberedRounds.
const forgettingFactor = 1 - 1.0/rememberedRounds

// varianceEstimate is a variance, estimated as a sum of squares over its degrees of freedom.
type varianceEstimate struct{ squares, freedom float64 }

func (r *varianceEstimate) add(squares, freedom float64) {
	r.squares += squares
	r.freedom += freedom
}

func (r *varianceEstimate) fade() {
	r.squares *= forgettingFactor
	r.freedom *= forgettingFactor
}

// value returns the estimate, shrunk towards a guess of 1 that counts for the given degrees of freedom.
func (r *varianceEstimate) value(weight float64) float64 {
	return (r.squares + weight) / (r.freedom + weight)
}

const (
	// guessWeight is the weight, in rounds, of the first guess that s² is 1. It is small, as allowing for round effects
	// that do not exist costs precision.
	guessWeight = 0.02
	// freeVariance times the number of arms is s², where rests are seen too. Plays are then compared with the rests of
	// their own round, and even a slightly shrunken round effect would let a trend pass for an effect of the dose. So
	// the round effects are all but free, unless there are too few arms to estimate them.
	freeVariance = 0.1
)

// roundEffects is what is known of the round effects γₜ ~ N(0, s²), which all arms share.
type roundEffects struct {
	fixedVariance  float64          // s², or 0 if s² is fitted
	fittedVariance varianceEstimate // estimates s²
	lagProducts    float64          // the fading sum of γₜ·γₜ₋₁
	last           float64          // the last round's γₜ
}

func newRoundEffects(setting modelSetting) roundEffects {
	if setting.seesRests {
		return roundEffects{fixedVariance: freeVariance * float64(setting.armCount)}
	}
	return roundEffects{}
}

func (r *roundEffects) variance() float64 {
	if r.fixedVariance > 0 {
		return r.fixedVariance
	}
	return r.fittedVariance.value(guessWeight)
}

// add takes in the next round's effect. It was estimated from outcomes with the given information, under the prior
// variance s².
func (r *roundEffects) add(effect, information, variance float64) {
	r.fittedVariance.fade()
	r.fittedVariance.add(effect*effect, information/(information+1/variance))
	r.lagProducts = forgettingFactor*r.lagProducts + effect*r.last
	r.last = effect
}

// forecast returns the forecast of the next round's effect: the last effect, times the effects' correlation from one
// round to the next.
func (r *roundEffects) forecast() float64 {
	return r.last * clamp(r.lagProducts/(r.fittedVariance.squares+guessWeight), 1)
}
