package logstats

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/indicator"
)

// level is that of the two-sided test: one false alarm in a thousand logs, as for a log's other warnings.
const level = 1e-3

// stratum is a 2×2 table of outcomes. Its pairs are for rounds at rest and with a play.
type stratum struct{ rows, successes [2]float64 }

// strataOf splits a person's outcomes by the play and the outcome of the round before.
func strataOf(p *history.Person) (strata [4]stratum) {
	for i, e := range p.Events {
		if !e.Observed {
			continue
		}
		before := p.Before(i)
		s := &strata[2*indicator.Int(before.Played)+indicator.Int(before.Success)]
		play := indicator.Int(e.Played)
		s.rows[play]++
		s.successes[play] += indicator.Float(e.Success)
	}
	return strata
}

// ImmediateEffect returns how much likelier a success is in a period with a play, or 0 if that could be
// chance. It is 0 too if no rest has a success, as rests then have no outcome to speak of.
//
// This is the Cochran–Mantel–Haenszel test (Mantel and Haenszel, 1959), which here compares only periods of
// one person that follow the same play and outcome. A stratum has n₀ rests and n₁ plays, n in all,
// and k successes, k₁ of them with a play. With sums over strata, and the weight w = n₀ n₁ / n,
//
//	excess   = Σ (k₁ − k n₁ / n)
//	variance = Σ w k (n − k) / (n (n − 1))
//
// Without an effect, excess / √variance is about standard normal. The effect is excess / Σ w.
func ImmediateEffect(log *history.Log) float64 {
	var excess, variance, weights, successesAtRest float64
	for i := range log.People {
		for _, s := range strataOf(&log.People[i]) {
			successesAtRest += s.successes[0]
			if s.rows[0] == 0 || s.rows[1] == 0 {
				continue
			}
			n := s.rows[0] + s.rows[1]
			k := s.successes[0] + s.successes[1]
			w := s.rows[0] * s.rows[1] / n
			excess = excess + s.successes[1] - k*s.rows[1]/n
			variance += w * k * (n - k) / n / (n - 1)
			weights += w
		}
	}
	if successesAtRest == 0 || variance == 0 {
		return 0
	}

	z := math.Abs(excess) / math.Sqrt(variance)
	if p := 2 * distuv.UnitNormal.Survival(z); p > level {
		return 0
	}
	return excess / weights
}
