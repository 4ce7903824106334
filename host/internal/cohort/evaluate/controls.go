package evaluate

import (
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/indicator"
)

// These are empirical. Any values leave the estimate unbiased, and change only its noise.
// TestIntervalsCoverTheTrueEffect guards them.
const (
	// memory is the weight of an outcome against the next one.
	memory = 0.9
	// pooledWeight is how many outcomes of their own the rate of all people counts for in a person's.
	pooledWeight = 2
)

// controlsOf gives each event a control variate: the person's recent rate of success, from earlier rounds
// alone. Taking it off the outcome leaves the effect as it is, and removes much of the noise.
//
// With k recent successes in n outcomes, it is (k + pooledWeight × pooled rate) / (n + pooledWeight).
func controlsOf(log *history.Log) map[*history.Person][]float32 {
	pooled := pooledRates(log)
	all := make(map[*history.Person][]float32, len(log.People))
	for i := range log.People {
		p := &log.People[i]
		controls := make([]float32, len(p.Events))
		var n, k float64
		for j, e := range p.Events {
			controls[j] = float32((k + pooledWeight*pooled[e.Round-1]) / (n + pooledWeight))
			if e.Observed {
				n = memory*n + 1
				k = memory*k + indicator.Float(e.Success)
			}
		}
		all[p] = controls
	}
	return all
}

// pooledRates returns the recent rate of success of all people after each round, from round 0.
func pooledRates(log *history.Log) []float64 {
	outcomes := make([]float64, log.Rounds+1)
	successes := make([]float64, log.Rounds+1)
	for _, p := range log.People {
		for _, e := range p.Events {
			outcomes[e.Round] += indicator.Float(e.Observed)
			successes[e.Round] += indicator.Float(e.Success)
		}
	}
	for round := 1; round <= log.Rounds; round++ {
		outcomes[round] += memory * outcomes[round-1]
		successes[round] += memory * successes[round-1]
	}

	rates := make([]float64, log.Rounds+1)
	for round := range rates {
		rates[round] = (successes[round] + 0.5) / (outcomes[round] + 1) // the mean under Jeffreys's prior
	}
	return rates
}
