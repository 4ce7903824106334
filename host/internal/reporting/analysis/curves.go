package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/stats"
)

// Measure is a kind of curve.
type Measure int

// The measures. The last two exist only where the objective is enrollment.
const (
	Regret Measure = iota
	AverageReward
	RollingReward
	Enrolled
	RollingEnrolled
)

// Measures names them in curves.csv.
var Measures = [...]string{"cumulative_regret", "average_reward", "rolling_reward", "enrolled", "rolling_enrolled"}

// EnrolledWindow is the paper's window for the rolling average of enrollment.
const EnrolledWindow = 5

// curveRounds returns every round or, of a long horizon, the first and 400 more at even steps.
func curveRounds(horizon int) []int {
	rounds, points := []int{1}, min(horizon, 400)
	for i := 1; i <= points; i++ {
		rounds = append(rounds, (i*horizon+points-1)/points)
	}
	return slices.Compact(rounds)
}

// sums holds at t the total of rounds 1 to t.
type sums []float64

func (s *sums) fill(values []float64) {
	*s = append(append((*s)[:0], 0), values...)
	floats.CumSum(*s, *s)
}

// mean is the average of the rounds after `after`, up to and including `last`.
func (s sums) mean(after, last int) float64 {
	after = max(after, 0)
	return (s[last] - s[after]) / float64(last-after)
}

type runSums struct{ oracle, expected, realised sums }

func (c *Contest) addCurves(s *Standing, run *runSums) {
	for i, t := range c.Rounds {
		s.Curves[Regret][i].Add(run.oracle[t] - run.expected[t])
		s.Curves[AverageReward][i].Add(run.expected.mean(0, t))
		s.Curves[RollingReward][i].Add(run.expected.mean(t-c.Window, t))
		if s.Curves[Enrolled] != nil {
			s.Curves[Enrolled][i].Add(run.realised.mean(t-1, t))
			s.Curves[RollingEnrolled][i].Add(run.realised.mean(t-EnrolledWindow, t))
		}
	}
}

// addMetrics gives each point of a curve the last value reported since the point before.
func (c *Contest) addMetrics(s *Standing, run *results.Record) {
	for _, curve := range run.Curves {
		if s.Metrics[curve.Name] == nil {
			s.Metrics[curve.Name] = make([]stats.Sample, len(c.Rounds))
		}
		from := 0
		for i, t := range c.Rounds {
			for _, value := range slices.Backward(curve.Values[from:t]) {
				if !math.IsNaN(value) {
					s.Metrics[curve.Name][i].Add(value)
					break
				}
			}
			from = t
		}
	}
}
