package fit

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// This file estimates what each period of the calendar does to everyone's outcomes: a season, a trend or a bad
// week. Period t adds a term uₜ to the logit of every outcome in it.
//
// A model fits the terms and its own parameters by turns. It gathers the periodScores of its forecasts, takes
// the next periodTerms, and refits itself with those terms held. The terms have a prior that is learnt from the
// log (localLevel), so that a period with few outcomes leans on its neighbours.

// periodTerms is each period's term uₜ. The terms' mean over all outcomes is 0, so a model without them describes
// an average period. The zero value has no terms.
type periodTerms struct {
	logits []float64 // uₜ, by period
	odds   []float64 // e^uₜ, by period
	// occamPenalty is the price of the terms' freedom: the log-likelihood at the fitted terms, less the log-evidence.
	occamPenalty float64
}

// flat reports whether there are no terms.
func (t *periodTerms) flat() bool { return t.logits == nil }

// logit is a period's term. It is 0 for a period that had no outcome.
func (t *periodTerms) logit(period int32) float64 {
	if int(period) >= len(t.logits) {
		return 0
	}
	return t.logits[period]
}

// oddsRatio is the factor by which a period multiplies the odds of a success.
func (t *periodTerms) oddsRatio(period int32) float64 {
	if int(period) >= len(t.odds) {
		return 1
	}
	return t.odds[period]
}

// probability turns the probability of a success in an average period into that in the given period.
func (t *periodTerms) probability(average float64, period int32) float64 {
	success := average * t.oddsRatio(period)
	return success / (success + 1 - average)
}

// termsPenalty is the gain in log-evidence that the terms must bring, to pay for the two variances of their
// prior in a likelihood-ratio test at the 1% level.
func termsPenalty() float64 { return distuv.ChiSquared{K: 2}.Quantile(0.99) / 2 }

// periodScores sums up, for each period, how the outcomes r differ from the probabilities p that a model gave them.
type periodScores struct{ periods []periodScore }

type periodScore struct {
	outcomes    float64
	score       float64 // Σ (r − p), the log-likelihood's derivative by the period's term
	information float64 // Σ p·(1 − p)
}

// add counts an outcome, and the probability of success that the model gave it with its period's term.
func (s *periodScores) add(period int32, outcome, probability float64) {
	for int(period) >= len(s.periods) {
		s.periods = append(s.periods, periodScore{})
	}
	sum := &s.periods[period]
	sum.outcomes++
	sum.score += outcome - probability
	sum.information += probability * (1 - probability)
}

// gainOfFreeTerms is about how much the log-likelihood would rise if each period's term were set freely, without
// a prior. It is half of Rao's score statistic, Σ score² / information.
func (s *periodScores) gainOfFreeTerms() (gain float64) {
	for _, sum := range s.periods {
		if sum.information > 0 {
			gain += sum.score * sum.score / (2 * sum.information)
		}
	}
	return gain
}

// next takes one step of Newton's method from the terms under which the scores were gathered.
// The shift is what that step would add to all periods alike, which belongs in the model's own intercept.
func (t *periodTerms) next(s *periodScores) (next periodTerms, shift float64) {
	var estimates []termEstimate
	for period, sum := range s.periods {
		if sum.information > 0 {
			estimates = append(estimates, termEstimate{
				period:   int32(period),
				value:    t.logit(int32(period)) + sum.score/sum.information,
				variance: 1 / sum.information,
			})
		}
	}
	if len(estimates) == 0 {
		return periodTerms{}, 0
	}

	prior := likeliestLocalLevel(estimates)
	smoothed := prior.smooth(estimates)
	if prior == (localLevel{}) {
		return periodTerms{}, limitStep(smoothed[0])
	}
	next.occamPenalty = prior.occamPenalty(estimates, smoothed)

	next.logits = make([]float64, len(s.periods))
	var outcomes float64
	for i, e := range estimates {
		old := t.logit(e.period)
		next.logits[e.period] = old + limitStep(smoothed[i]-old)
		shift += s.periods[e.period].outcomes * next.logits[e.period]
		outcomes += s.periods[e.period].outcomes
	}
	shift /= outcomes
	for _, e := range estimates {
		next.logits[e.period] -= shift
	}

	for _, logit := range next.logits {
		next.odds = append(next.odds, math.Exp(logit))
	}
	return next, shift
}

// localLevel is the terms' prior, the local level model (Durbin and Koopman, Time Series Analysis by State Space
// Methods, chapter 2). It is a random walk, for trends and seasons, plus noise, for periods that stand alone:
//
//	uₜ = levelₜ + N(0, noiseVariance),   levelₜ = levelₜ₋₁ + N(0, stepVariance)
type localLevel struct{ stepVariance, noiseVariance float64 }

// These standard deviations are tried, in logits. They run from too small to matter to larger than any likely season.
var (
	stepDeviations  = []float64{0, 0.003, 0.006, 0.012, 0.025, 0.05, 0.1, 0.2, 0.4, 0.8}
	noiseDeviations = []float64{0, 0.025, 0.05, 0.1, 0.2, 0.4, 0.8, 1.6}
)

// firstLevelVariance is the prior variance of the first level. It is wide enough to leave the terms' mean free.
const firstLevelVariance = 100

// termEstimate is what one period's outcomes alone say of its term, as a normal distribution.
type termEstimate struct {
	period          int32
	value, variance float64
}

// levelBelief is a normal distribution of the random walk's level.
type levelBelief struct{ mean, variance float64 }

// likeliestLocalLevel returns the prior under which the estimates are likeliest (empirical Bayes).
func likeliestLocalLevel(estimates []termEstimate) (best localLevel) {
	levels := make([]levelBelief, len(estimates))
	highest := math.Inf(-1)
	for _, step := range stepDeviations {
		for _, noise := range noiseDeviations {
			prior := localLevel{stepVariance: step * step, noiseVariance: noise * noise}
			logEvidence := prior.filter(estimates, levels)
			if logEvidence > highest {
				highest, best = logEvidence, prior
			}
		}
	}
	return best
}

// filter is the Kalman filter. It sets each level to its distribution given the estimates up to its own period.
// It returns the log of the estimates' density, less a constant: −½ Σ (ln F + v²/F), where each innovation v has
// the variance F.
func (l localLevel) filter(estimates []termEstimate, levels []levelBelief) (logEvidence float64) {
	level := levelBelief{variance: firstLevelVariance}
	for i, e := range estimates {
		if i > 0 {
			level.variance += l.walkVariance(estimates[i-1], e)
		}
		innovation := e.value - level.mean
		variance := level.variance + l.noiseVariance + e.variance
		logEvidence -= (math.Log(variance) + innovation*innovation/variance) / 2

		gain := level.variance / variance
		level.mean += gain * innovation
		level.variance *= 1 - gain
		levels[i] = level
	}
	return logEvidence
}

// walkVariance is the variance of the level's change between the periods of two estimates.
func (l localLevel) walkVariance(from, to termEstimate) float64 {
	return l.stepVariance * float64(to.period-from.period)
}

// smooth returns each term's mean given all the estimates, by Rauch, Tung and Striebel's backward pass.
func (l localLevel) smooth(estimates []termEstimate) []float64 {
	levels := make([]levelBelief, len(estimates))
	l.filter(estimates, levels)
	for i := len(levels) - 2; i >= 0; i-- {
		gain := levels[i].variance / (levels[i].variance + l.walkVariance(estimates[i], estimates[i+1]))
		levels[i].mean += gain * (levels[i+1].mean - levels[i].mean)
	}

	terms := make([]float64, len(estimates))
	for i, e := range estimates {
		ownShare := l.noiseVariance / (l.noiseVariance + e.variance)
		terms[i] = levels[i].mean + ownShare*(e.value-levels[i].mean)
	}
	return terms
}

// occamPenalty compares the smoothed terms with one constant for all periods. It is their gain in
// log-likelihood, less their gain in log-evidence.
func (l localLevel) occamPenalty(estimates []termEstimate, smoothed []float64) float64 {
	var flat localLevel
	constant := flat.smooth(estimates)[0]
	var likelihoodGain float64
	for i, e := range estimates {
		before := e.value - constant
		after := e.value - smoothed[i]
		likelihoodGain += (before*before - after*after) / (2 * e.variance)
	}

	levels := make([]levelBelief, len(estimates))
	evidenceGain := l.filter(estimates, levels) - flat.filter(estimates, levels)
	return likelihoodGain - evidenceGain
}

// leastWithinShare is the share of the plays' variance that must lie within periods. Below it the terms inflate the
// variance of a play's effect more than tenfold, which is the usual rule of thumb for collinearity.
const leastWithinShare = 0.1

// playsFollowPeriods reports whether people are so nearly always played all together, or not at all, that a play
// cannot be told from its period. A person counts as present from when they joined to their last record.
func playsFollowPeriods(people panel, lastPeriod int) bool {
	played := make([]float64, lastPeriod+1)
	netArrivals := make([]float64, lastPeriod+2)
	for _, records := range people {
		if len(records) == 0 {
			continue
		}
		joined := records[0].period - records[0].round + 1
		netArrivals[max(joined, 0)]++
		netArrivals[records[len(records)-1].period+1]--
		for _, r := range records {
			if r.played {
				played[r.period]++
			}
		}
	}

	// This is an analysis of the plays' variance by period. A period with a single person has nobody to compare.
	var present, personPeriods, plays, withinSquares, withinDegreesOfFreedom float64
	for period := range played {
		present += netArrivals[period]
		if present > 1 {
			personPeriods += present
			plays += played[period]
			withinSquares += played[period] * (1 - played[period]/present)
			withinDegreesOfFreedom += present - 1
		}
	}
	if plays == 0 {
		return false
	}
	variance := plays * (1 - plays/personPeriods) / (personPeriods - 1)
	return withinSquares/withinDegreesOfFreedom <= leastWithinShare*variance
}
