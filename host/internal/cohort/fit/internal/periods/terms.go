// Package periods estimates what each period of the calendar does to everyone's outcomes: a season, a trend
// or a bad week. Period t adds a term uₜ to the logit of every outcome in it.
//
// A model fits the terms along with its own parameters, by turns: it gathers the [Scores] of its
// forecasts, takes the [Terms.Next] terms, and refits itself with those held. The terms have a prior that is
// learnt from the log (smooth.go), so that periods with few outcomes lean on their neighbours.
package periods

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// mostChange cuts a term's Newton step, for the reason that binomial.NewtonStep gives.
const mostChange = 1

// Terms is each period's term. Their mean over the outcomes is 0, so a model without them describes an
// average period. The zero value has none.
type Terms struct {
	logits []float64 // by period
	odds   []float64 // e to their power
	// Cost is what the terms' freedom takes from the log-likelihood at them, to leave the log of the evidence.
	Cost float64
}

// Flat reports whether there are no terms.
func (t *Terms) Flat() bool { return t.logits == nil }

// Logit is a period's term. It is 0 for one that had no outcome.
func (t *Terms) Logit(period int32) float64 {
	if int(period) >= len(t.logits) {
		return 0
	}
	return t.logits[period]
}

// Odds is the factor by which a period multiplies the odds of a success.
func (t *Terms) Odds(period int32) float64 {
	if int(period) >= len(t.odds) {
		return 1
	}
	return t.odds[period]
}

// Chance turns a chance in an average period into that in a given one.
func (t *Terms) Chance(average float64, period int32) float64 {
	success := average * t.Odds(period)
	return success / (success + 1 - average)
}

// Range returns the lowest term and the highest.
func (t *Terms) Range() (lowest, highest float64) {
	for _, logit := range t.logits {
		lowest = min(lowest, logit)
		highest = max(highest, logit)
	}
	return lowest, highest
}

// Penalty is the gain in log-evidence by which terms earn the two
// variances of their prior, in a likelihood-ratio test at the 1% level.
func Penalty() float64 { return distuv.ChiSquared{K: 2}.Quantile(0.99) / 2 }

// Scores sums, for each period, how outcomes differ from a model's forecasts.
type Scores struct{ periods []score }

type score struct {
	outcomes    float64
	residual    float64 // Σ (outcome − chance), the log-likelihood's derivative by the term
	information float64 // Σ chance·(1 − chance)
}

// Add counts an outcome, and the chance that it was given with its period's term.
func (s *Scores) Add(period int32, outcome, chance float64) {
	for int(period) >= len(s.periods) {
		s.periods = append(s.periods, score{})
	}
	sum := &s.periods[period]
	sum.outcomes++
	sum.residual += outcome - chance
	sum.information += chance * (1 - chance)
}

// FreeGain is about how much the log-likelihood would rise if each
// period's term were set freely, without a prior. It is half of Rao's score statistic.
func (s *Scores) FreeGain() (gain float64) {
	for _, sum := range s.periods {
		if sum.information > 0 {
			gain += sum.residual * sum.residual / (2 * sum.information)
		}
	}
	return gain
}

// Next takes one step of Newton's method from the terms under which the scores were gathered.
// The shift is what it would add to all periods alike, which belongs in the model's own intercept.
func (t *Terms) Next(s *Scores) (next Terms, shift float64) {
	var estimates []estimate
	for period, sum := range s.periods {
		if sum.information > 0 {
			estimates = append(estimates, estimate{
				period:   int32(period),
				value:    t.Logit(int32(period)) + sum.residual/sum.information,
				variance: 1 / sum.information,
			})
		}
	}
	if len(estimates) == 0 {
		return Terms{}, 0
	}

	belief := likeliestPrior(estimates)
	smoothed := belief.smooth(estimates)
	if belief == (prior{}) {
		return Terms{}, cut(smoothed[0])
	}
	next.Cost = belief.cost(estimates, smoothed)

	next.logits = make([]float64, len(s.periods))
	var outcomes float64
	for i, e := range estimates {
		old := t.Logit(e.period)
		next.logits[e.period] = old + cut(smoothed[i]-old)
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

func cut(change float64) float64 { return min(max(change, -mostChange), mostChange) }
