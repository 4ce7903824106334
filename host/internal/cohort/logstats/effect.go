package logstats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"cobrah/host/internal/cohort/history"
)

// level is that of each test: one false alarm in a thousand logs, as for a log's other warnings.
const level = 1e-3

// A z beyond these has that chance.
var (
	oneSided = distuv.UnitNormal.Quantile(1 - level)
	twoSided = distuv.UnitNormal.Quantile(1 - level/2)
)

// outcomesOf takes amounts on a scale like the logarithm's, so that a few large ones decide nothing.
func outcomesOf(log *history.Log) sample {
	return sampleOf(log, func(e history.Event) (float64, bool) {
		if log.HasAmounts {
			return math.Asinh(log.Outcome(e)), e.Observed
		}
		return log.Outcome(e), e.Observed
	})
}

// ImmediateEffect returns how much likelier a success is in a period with a play, or 0 if that could be
// chance. It allows for the person, the period, and the play and outcome of the period before.
// It is 0 too if no rest has a success, as rests then have no outcome to speak of.
func ImmediateEffect(log *history.Log) float64 {
	s := outcomesOf(log)
	if !slices.ContainsFunc(s.rows, func(o observation) bool { return o.played == 0 && o.value != 0 }) {
		return 0
	}
	within := s.slope(byPerson, byPast, byRound)
	if math.Abs(within.z) < twoSided {
		return 0
	}
	return within.effect
}

// harm returns how much lower outcomes are with a play, or 0 if that could be chance or come from who is played.
//
// Lists of those who do badly make plays look harmful between people. Lists of those who have lately done
// well make them look so within a person. So both comparisons must show it, where both can be made.
func harm(log *history.Log) float64 {
	s := outcomesOf(log)
	between := s.slope(byPast, byRound)
	if between.z > -oneSided {
		return 0
	}
	if !s.hasRepeats() {
		return -between.effect
	}
	within := s.slope(byPerson, byPast, byRound)
	if within.z > -oneSided {
		return 0
	}
	return -within.effect
}
