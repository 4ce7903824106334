package logcheck

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/numeric"
)

// factor is something that rows can have in common, and that a regression allows for.
type factor int

const (
	byPerson factor = iota
	byPast          // the play and the outcome of the round before
	byRound
	factors
)

// observation is one row of a regression.
type observation struct {
	level         [factors]int32
	played, value float64
}

// sample is some of a log's rows, with each person's together.
type sample struct {
	rows   []observation
	levels [factors]int
}

// sampleRows bounds the time and memory of a regression. So many rows show an effect of about 0.01.
const sampleRows = 100_000

// sampleOf takes the rows for which measure has a value, of all people or of evenly spaced ones.
// Whoever could not be contacted is no comparison for those who were, and is left out.
func sampleOf(log *history.Log, measure func(history.Event) (value float64, ok bool)) sample {
	const pasts = 2 * 3 // a play or none, with no outcome, a failure or a success
	s := sample{levels: [factors]int{byPast: pasts, byRound: log.Rounds + 1}}
	step := 1 + log.Rows.Used/sampleRows
	for person := 0; person < len(log.People) && len(s.rows) < sampleRows; person += step {
		p := &log.People[person]
		for i, e := range p.Events {
			value, ok := measure(e)
			if !ok || !log.Available(e) {
				continue
			}
			before := p.Before(i)
			past := 3*numeric.IndicatorInt(before.Played()) +
				numeric.IndicatorInt(before.Observed) + numeric.IndicatorInt(before.Success)
			s.rows = append(s.rows, observation{
				level:  [factors]int32{byPerson: int32(s.levels[byPerson]), byPast: int32(past), byRound: e.Round},
				played: numeric.Indicator(e.Played()),
				value:  value,
			})
		}
		s.levels[byPerson]++
	}
	return s
}

// hasRepeats reports whether anyone has two rows.
func (s sample) hasRepeats() bool {
	for i := 1; i < len(s.rows); i++ {
		if s.rows[i].level[byPerson] == s.rows[i-1].level[byPerson] {
			return true
		}
	}
	return false
}

// slope is what a play adds to a value, and how many standard errors that is from 0.
// Both are 0 where the sample cannot show it.
type slope struct{ effect, z float64 }

// leastInformation is the Σ x² of about 40 rows, half of them plays. With less, z is far from normal.
// It is empirical, and TestSoundLogsGetNoWarning guards it.
const leastInformation = 10

// slope regresses the value on the play, with a fixed effect for each level of some factors.
//
// With x and y the play and the value less their fixed effects (Frisch and Waugh, 1933), and r = y − effect × x,
//
//	effect   = Σ x y / Σ x²
//	variance = max(Σ (x y)², Σ over people (Σ x r)², Σ over rounds (Σ x r)²) / (Σ x²)²
//
// The first sum is White's (1980) where there is no effect. The second lets one person's rows be dependent,
// and the third one round's, as where whole villages are contacted.
func (s sample) slope(allowFor ...factor) slope {
	x := s.residuals(allowFor, func(o observation) float64 { return o.played })
	y := s.residuals(allowFor, func(o observation) float64 { return o.value })

	var information, products, byRow float64
	for i := range x {
		product := x[i] * y[i]
		information += x[i] * x[i]
		products += product
		byRow += product * product
	}
	if information < leastInformation || byRow < tolerance {
		return slope{}
	}
	effect := products / information

	scores := make([]float64, len(x))
	for i := range x {
		scores[i] = x[i] * (y[i] - effect*x[i])
	}
	variance := max(byRow, s.sumOfSquaredTotals(scores, byPerson), s.sumOfSquaredTotals(scores, byRound))
	return slope{effect: effect, z: products / math.Sqrt(variance)}
}

// sumOfSquaredTotals adds up the values of each level of a factor, and then the squares of those totals.
func (s sample) sumOfSquaredTotals(values []float64, f factor) float64 {
	totals := make([]float64, s.levels[f])
	for i, o := range s.rows {
		totals[o.level[f]] += values[i]
	}
	return floats.Dot(totals, totals)
}

// Sweeps end when no mean is above tolerance. Both limits are chosen; a full register needs about five sweeps.
const (
	tolerance  = 1e-6
	mostSweeps = 100
)

// residuals takes the fixed effects off a variable, by taking off each factor's means in turn until none is left.
func (s sample) residuals(allowFor []factor, variable func(observation) float64) []float64 {
	values := make([]float64, len(s.rows))
	for i, o := range s.rows {
		values[i] = variable(o)
	}
	for range mostSweeps {
		largest := 0.0
		for _, f := range allowFor {
			largest = max(largest, s.centre(values, f))
		}
		if largest < tolerance {
			break
		}
	}
	return values
}

// centre takes off each value the mean of its level, and returns the size of the largest mean.
func (s sample) centre(values []float64, f factor) (largest float64) {
	sums := make([]float64, s.levels[f])
	counts := make([]float64, s.levels[f])
	for i, o := range s.rows {
		sums[o.level[f]] += values[i]
		counts[o.level[f]]++
	}
	for i, o := range s.rows {
		mean := sums[o.level[f]] / counts[o.level[f]]
		values[i] -= mean
		largest = max(largest, math.Abs(mean))
	}
	return largest
}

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
