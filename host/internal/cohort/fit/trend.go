package fit

import (
	"cobrah/host/internal/cohort/fit/internal/binomial"
	"cobrah/host/internal/cohort/fit/internal/periods"
	"cobrah/host/internal/cohort/fit/internal/series"
	"cobrah/internal/stats"
)

// How often the trend's forecast refits its shrinkage, and its terms and rates under each.
// These are empirical. TestASeasonAloneIsNotTakenForDynamics guards them.
const (
	shrinkagePasses = 2
	trendSteps      = 5
)

// TrendScore is the mean log-loss of two predictors on unseen outcomes, when both are told how each period went for
// everyone. So neither gains by foreseeing a trend, or loses by missing one: it can only tell people apart.
type TrendScore struct {
	Arms  float64 // the fitted arms
	Rates float64 // each person's shrunk rate
	// Gain is, for each person, the fall in total log-loss from their rate to their arm.
	Gain stats.Sample
}

// scoreWithTrend scores a model on the steps that follow those it was fitted to.
func scoreWithTrend(m model, seen, all series.People) *TrendScore {
	rates := ratesInAnAveragePeriod(seen)
	byArm := make([][]periods.Forecast, len(all))
	byRate := make([][]periods.Forecast, len(all))
	for i, steps := range all {
		byArm[i] = m.Forecasts(i, steps, len(seen[i]))
		for _, f := range byArm[i] {
			f.Logit = binomial.Logit(rates[i])
			byRate[i] = append(byRate[i], f)
		}
	}
	forArms := periods.Calibrate(byArm)
	forRates := periods.Calibrate(byRate)

	s := &TrendScore{}
	outcomes := 0
	for i := range all {
		if len(byArm[i]) == 0 {
			continue
		}
		ofArm := forArms.Loss(byArm[i])
		ofRate := forRates.Loss(byRate[i])

		outcomes += len(byArm[i])
		s.Arms += ofArm
		s.Rates += ofRate
		s.Gain.Add(ofRate - ofArm)
	}
	s.Arms /= float64(outcomes)
	s.Rates /= float64(outcomes)
	return s
}

// ratesInAnAveragePeriod returns each person's shrunk rate, fitted by turns with a term
// for each period. So someone who was only seen in a bad season is not taken for a poor prospect.
func ratesInAnAveragePeriod(seen series.People) []float64 {
	rates := make([]float64, len(seen))
	pooled := seen.PooledRate()
	for i := range rates {
		rates[i] = pooled
	}

	var terms periods.Terms
	for range shrinkagePasses {
		weight := binomial.Shrinkage(adjustedCounts(seen, rates, &terms))
		for range trendSteps {
			for i, count := range adjustedCounts(seen, rates, &terms) {
				rates[i] = count.Shrunk(weight)
			}
			terms, _ = terms.Next(rateScores(seen, rates, &terms))
		}
	}
	return rates
}

// adjustedCounts returns what each person's outcomes are worth in an average period, with the pooled rate for a prior.
func adjustedCounts(seen series.People, rates []float64, terms *periods.Terms) []binomial.Count {
	counts := make([]binomial.Count, len(seen))
	pool := binomial.Count{Prior: 0.5}
	for i, steps := range seen {
		for _, s := range steps {
			if s.Counts {
				counts[i].AddAdjusted(s.Outcome, terms.Chance(rates[i], s.Period), rates[i])
			}
		}
		pool.Outcomes += counts[i].Outcomes
		pool.Successes += counts[i].Successes
	}

	for i := range counts {
		counts[i].Prior = pool.Shrunk(1)
	}
	return counts
}

func rateScores(seen series.People, rates []float64, terms *periods.Terms) *periods.Scores {
	var scores periods.Scores
	for i, steps := range seen {
		for _, s := range steps {
			if s.Counts {
				scores.Add(s.Period, s.Outcome, terms.Chance(rates[i], s.Period))
			}
		}
	}
	return &scores
}
