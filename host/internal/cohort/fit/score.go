package fit

import (
	"math"

	"cobrah/host/internal/cohort/fit/internal/binomial"
	"cobrah/host/internal/cohort/fit/internal/periods"
	"cobrah/host/internal/cohort/fit/internal/series"
	"cobrah/internal/stats"
)

// Score is the mean log-loss of three predictors on some outcomes.
type Score struct {
	Outcomes int
	Arms     float64 // the fitted arms
	Pooled   float64 // one rate for everyone
	Rates    float64 // each person's own rate, shrunk towards that
	// Gain is, for each person, the fall in total log-loss from their shrunk rate to their arm.
	Gain stats.Sample
}

// scoreSeen scores a model on the steps that it was fitted to.
func scoreSeen(m model, seen series.People) *Score {
	return score(m, seen, seen, func(int) int { return 0 })
}

// scoreUnseen scores a model on the steps that follow those it was fitted to.
func scoreUnseen(m model, seen, all series.People) *Score {
	return score(m, seen, all, func(person int) int { return len(seen[person]) })
}

// score scores a model, and two baselines that learn from seen, on all but each person's first few steps.
func score(m model, seen, all series.People, skip func(person int) int) *Score {
	pooled := seen.PooledRate()
	counts := make([]binomial.Count, len(seen))
	for i, steps := range seen {
		counts[i].Outcomes, counts[i].Successes = steps.Tally()
		counts[i].Prior = pooled
	}
	weight := binomial.Shrinkage(counts)

	s := &Score{}
	for i, steps := range all {
		outcomes, successes := steps[skip(i):].Tally()
		if outcomes == 0 {
			continue
		}
		lossAt := func(rate float64) float64 {
			return -successes*math.Log(rate) - (outcomes-successes)*math.Log(1-rate)
		}
		ofArm := periods.Loss(m.Forecasts(i, steps, skip(i)))
		ofRate := lossAt(counts[i].Shrunk(weight))

		s.Outcomes += int(outcomes)
		s.Arms += ofArm
		s.Pooled += lossAt(pooled)
		s.Rates += ofRate
		s.Gain.Add(ofRate - ofArm)
	}

	s.Arms /= float64(s.Outcomes)
	s.Pooled /= float64(s.Outcomes)
	s.Rates /= float64(s.Outcomes)
	return s
}
