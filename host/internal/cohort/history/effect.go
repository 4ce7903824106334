package history

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"cobrah/internal/indicator"
)

// AtOnce returns how much likelier a success is in a period with a play, or 0 if that could be chance. It is
// the Cochran–Mantel–Haenszel test, which compares only periods of one person that follow the same play and outcome.
// It is 0 too if no rest has a success, as rests then have no outcome to speak of.
func (l *Log) AtOnce() float64 {
	var excess, variance, weight, rested float64
	for _, p := range l.People {
		var strata [2][2]struct{ rows, successes [2]float64 } // the pairs are by play
		for i, e := range p.Events {
			if before, play := p.Before(i), indicator.Int(e.Played); e.Observed {
				s := &strata[indicator.Int(before.Played)][indicator.Int(before.Success)]
				s.rows[play]++
				s.successes[play] += indicator.Float(e.Success)
			}
		}
		for _, s := range append(strata[0][:], strata[1][:]...) {
			if rested += s.successes[0]; s.rows[0] > 0 && s.rows[1] > 0 {
				n, k := s.rows[0]+s.rows[1], s.successes[0]+s.successes[1]
				w := s.rows[0] * s.rows[1] / n
				excess, weight, variance = excess+s.successes[1]-k*s.rows[1]/n, weight+w, variance+w*k*(n-k)/n/(n-1)
			}
		}
	}
	if rested == 0 || variance == 0 || 2*distuv.UnitNormal.Survival(math.Abs(excess)/math.Sqrt(variance)) > unlikely {
		return 0
	}
	return excess / weight
}
