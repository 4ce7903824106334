package fit

import (
	"math"

	"cobrah/internal/numeric"
	"cobrah/internal/stats"
)

// forecast is the logit that a model gave an outcome, for an average period.
type forecast struct {
	period  int32
	logit   float64
	outcome float64
}

// totalLoss sums the log-loss of some forecasts.
func totalLoss(forecasts []forecast) (total float64) {
	for _, f := range forecasts {
		total += logLoss(f.logit, f.outcome)
	}
	return total
}

// Score is the mean log-loss of three predictors on some outcomes.
type Score struct {
	Outcomes int
	Arms     float64 // the fitted arms
	Pooled   float64 // one rate for everyone
	Rates    float64 // each person's own rate, shrunk towards the pooled rate
	// Gain is, for each person, the fall in total log-loss from their shrunk rate to their arm.
	Gain stats.Sample
}

// scoreSeen scores a model on the records that it was fitted to.
func scoreSeen(m model, seen panel) *Score {
	return scoreAfter(m, seen, seen, func(int) int { return 0 })
}

// scoreUnseen scores a model on the records that follow those it was fitted to.
func scoreUnseen(m model, seen, all panel) *Score {
	return scoreAfter(m, seen, all, func(person int) int { return len(seen[person]) })
}

// scoreAfter scores a model, and two baselines that learn from the seen records. It scores all records
// but the first few of each person, as many as skip says.
func scoreAfter(m model, seen, all panel, skip func(person int) int) *Score {
	pooled := seen.pooledRate()
	counts := make([]binomial, len(seen))
	for i, records := range seen {
		counts[i].outcomes, counts[i].successes = records.tally()
		counts[i].priorRate = pooled
	}
	weight := shrinkageWeight(counts)

	s := &Score{}
	for i, records := range all {
		outcomes, successes := records[skip(i):].tally()
		if outcomes == 0 {
			continue
		}
		lossAt := func(rate float64) float64 {
			return -successes*math.Log(rate) - (outcomes-successes)*math.Log(1-rate)
		}
		armLoss := totalLoss(m.forecasts(i, records, skip(i)))
		rateLoss := lossAt(counts[i].shrunkRate(weight))

		s.Outcomes += int(outcomes)
		s.Arms += armLoss
		s.Pooled += lossAt(pooled)
		s.Rates += rateLoss
		s.Gain.Add(rateLoss - armLoss)
	}

	s.Arms /= float64(s.Outcomes)
	s.Pooled /= float64(s.Outcomes)
	s.Rates /= float64(s.Outcomes)
	return s
}

// TrendScore is the mean log-loss of two predictors on unseen outcomes, when both are told how each period went for
// everyone. So neither gains by foreseeing a trend, or loses by missing one. A predictor can only gain by telling
// people apart.
type TrendScore struct {
	Arms  float64 // the fitted arms
	Rates float64 // each person's shrunk rate
	// Gain is, for each person, the fall in total log-loss from their shrunk rate to their arm.
	Gain stats.Sample
}

// scoreWithTrend scores a model, and the shrunk rates, on the records that follow those it was fitted to.
func scoreWithTrend(m model, seen, all panel) *TrendScore {
	rates := ratesInAnAveragePeriod(seen)
	byArm := make([][]forecast, len(all))
	byRate := make([][]forecast, len(all))
	for i, records := range all {
		byArm[i] = m.forecasts(i, records, len(seen[i]))
		for _, f := range byArm[i] {
			f.logit = logitOf(rates[i])
			byRate[i] = append(byRate[i], f)
		}
	}
	forArms := calibrate(byArm)
	forRates := calibrate(byRate)

	s := &TrendScore{}
	outcomes := 0
	for i := range all {
		if len(byArm[i]) == 0 {
			continue
		}
		armLoss := forArms.totalLoss(byArm[i])
		rateLoss := forRates.totalLoss(byRate[i])

		outcomes += len(byArm[i])
		s.Arms += armLoss
		s.Rates += rateLoss
		s.Gain.Add(rateLoss - armLoss)
	}
	s.Arms /= float64(outcomes)
	s.Rates /= float64(outcomes)
	return s
}

// calibration tells forecasts how each period went for everyone. It adds a shift and the period's term to each logit.
type calibration struct {
	terms periodTerms
	shift float64
}

// calibrationSteps is how many steps of Newton's method calibrate takes. It is empirical: each step moves a term by
// at most 1.
const calibrationSteps = 8

// calibrate fits the periods' terms to the outcomes of each person's forecasts, with the forecasts held.
func calibrate(byPerson [][]forecast) (c calibration) {
	for range calibrationSteps {
		var scores periodScores
		for _, forecasts := range byPerson {
			for _, f := range forecasts {
				scores.add(f.period, f.outcome, numeric.Sigmoid(c.logit(f)))
			}
		}
		terms, shift := c.terms.next(&scores)
		c.terms = terms
		c.shift += shift
	}
	return c
}

func (c *calibration) logit(f forecast) float64 { return f.logit + c.shift + c.terms.logit(f.period) }

// totalLoss sums the log-loss of some forecasts, once they are calibrated.
func (c *calibration) totalLoss(forecasts []forecast) (total float64) {
	for _, f := range forecasts {
		total += logLoss(c.logit(f), f.outcome)
	}
	return total
}

// ratesInAnAveragePeriod chooses its weight of shrinkage shrinkagePasses times, and under each weight it refits the
// terms and the rates trendSteps times. Both are empirical, and TestASeasonAloneIsNotTakenForDynamics guards them.
const (
	shrinkagePasses = 2
	trendSteps      = 5
)

// ratesInAnAveragePeriod returns each person's shrunk rate, fitted by turns with a term for each period.
// So someone who was only seen in a bad season is not taken for a poor prospect.
func ratesInAnAveragePeriod(seen panel) []float64 {
	rates := make([]float64, len(seen))
	pooled := seen.pooledRate()
	for i := range rates {
		rates[i] = pooled
	}

	var terms periodTerms
	for range shrinkagePasses {
		weight := shrinkageWeight(adjustedCounts(seen, rates, &terms))
		for range trendSteps {
			var scores periodScores
			for i, count := range adjustedCounts(seen, rates, &terms) {
				rates[i] = count.shrunkRate(weight)
				for _, r := range seen[i] {
					if r.informative {
						scores.add(r.period, r.outcome, terms.probability(rates[i], r.period))
					}
				}
			}
			terms, _ = terms.next(&scores)
		}
	}
	return rates
}

// adjustedCounts returns what each person's outcomes are worth in an average period. The prior rate of each
// count is the pooled rate of them all.
func adjustedCounts(seen panel, rates []float64, terms *periodTerms) []binomial {
	counts := make([]binomial, len(seen))
	pool := binomial{priorRate: 0.5}
	for i, records := range seen {
		for _, r := range records {
			if r.informative {
				counts[i].addAdjusted(r.outcome, terms.probability(rates[i], r.period), rates[i])
			}
		}
		pool.outcomes += counts[i].outcomes
		pool.successes += counts[i].successes
	}

	for i := range counts {
		counts[i].priorRate = pool.shrunkRate(1)
	}
	return counts
}
