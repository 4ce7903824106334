package evaluate

import (
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/stats"
)

// These are empirical. Any values leave the estimate unbiased, and change only its noise.
// TestIntervalsCover guards them.
const (
	// discount is the weight of an outcome against the next outcome.
	discount = 0.9
	// pooledWeight is the weight of everyone's mean in a person's control, counted in outcomes of their own.
	pooledWeight = 2
)

// controlsOf gives each event a control variate: the person's recent mean outcome, from earlier rounds
// alone. Taking it off the outcome leaves the effect as it is, and removes much of the noise.
//
// With n recent outcomes that sum to k, it is (k + pooledWeight × pooled mean) / (n + pooledWeight).
// Before the log's first outcome, the pooled mean is initial.
func controlsOf(log *history.Log, initial float64) [][]float32 {
	pooled := pooledMeans(log, initial)
	all := make([][]float32, len(log.People))
	for i := range log.People {
		p := &log.People[i]
		controls := make([]float32, len(p.Events))
		var n, k float64
		for j, e := range p.Events {
			controls[j] = float32((k + pooledWeight*pooled[e.Round-1]) / (n + pooledWeight))
			if e.Observed {
				n = discount*n + 1
				k = discount*k + log.Outcome(e)
			}
		}
		all[i] = controls
	}
	return all
}

// pooledMeans returns the recent mean outcome of all people after each round, from round 0.
func pooledMeans(log *history.Log, initial float64) []float64 {
	counts := make([]float64, log.Rounds+1)
	sums := make([]float64, log.Rounds+1)
	for _, p := range log.People {
		for _, e := range p.Events {
			if e.Observed {
				counts[e.Round]++
				sums[e.Round] += log.Outcome(e)
			}
		}
	}
	for round := 1; round <= log.Rounds; round++ {
		counts[round] += discount * counts[round-1]
		sums[round] += discount * sums[round-1]
	}

	means := make([]float64, log.Rounds+1)
	for round := range means {
		switch {
		case counts[round] == 0:
			means[round] = initial
		case log.HasAmounts:
			means[round] = sums[round] / counts[round]
		default:
			means[round] = (sums[round] + 0.5) / (counts[round] + 1) // the mean under Jeffreys's prior
		}
	}
	return means
}

// meanOutcome is the control of rows that have no past to go by. It is the same for them all, so it favours neither
// side, and it keeps their residuals near those of other rows.
func meanOutcome(log *history.Log) float64 {
	var outcomes stats.Sample
	for _, p := range log.People {
		for _, e := range p.Events {
			if e.Observed {
				outcomes.Add(log.Outcome(e))
			}
		}
	}
	return outcomes.Mean()
}

// control returns the control of a person's event i.
func (t *Trial) control(person, i int) float64 {
	if t.lasting {
		return t.meanOutcome
	}
	return float64(t.controls[person][i])
}
