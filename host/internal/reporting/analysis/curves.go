package analysis

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/host/internal/experiments/results"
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

func (c *Contest) addVisits(s *Standing, run *results.Record) error {
	if c.Opening >= c.Environment.Horizon {
		return nil
	}
	type history struct{ visits, last int }
	arms := make([]history, c.Environment.Arms)
	err := results.EachChoice(s.Series, run, func(round int, played []int) {
		if round <= c.Opening {
			return
		}
		for _, i := range played {
			arm := &arms[i]
			if arm.visits++; arm.visits > 1 {
				tally(&s.Intervals, round-arm.last)
			}
			arm.last = round
		}
	})
	for _, arm := range arms {
		tally(&s.Visits, arm.visits)
	}
	return err
}

func tally(counts *[]int, value int) {
	for len(*counts) <= value {
		*counts = append(*counts, 0)
	}
	(*counts)[value]++
}
