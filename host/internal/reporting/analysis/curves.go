package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/stats"
)

// Curve has a sample over replications for each of a contest's Rounds.
type Curve []stats.Sample

// Measure is a kind of curve.
type Measure int

// The measures. The last two exist only where the environment declares that its reward is a headcount.
const (
	Regret Measure = iota
	AverageReward
	RollingReward
	Headcount
	RollingHeadcount
	measureCount
)

// Measures lists those that the contest has curves of.
func (c *Contest) Measures() []Measure {
	measures := []Measure{Regret, AverageReward, RollingReward}
	if c.Environment.Headcount != nil {
		measures = append(measures, Headcount, RollingHeadcount)
	}
	return measures
}

const (
	// curveSteps is how many steps a curve is thinned to. A figure could not show more.
	curveSteps = 400
	// windowsInHorizon makes the rolling average of the reward run over a twentieth of the horizon.
	windowsInHorizon = 20
)

// curveRounds returns every round or, of a long horizon, the first and then curveSteps more at even steps.
func curveRounds(horizon int) []int {
	steps := min(horizon, curveSteps)
	rounds := []int{1}
	for i := 1; i <= steps; i++ {
		rounds = append(rounds, divideRoundingUp(i*horizon, steps))
	}
	return slices.Compact(rounds)
}

// rollingWindow is rounded to the nearest whole round.
func rollingWindow(horizon int) int {
	return max(1, (horizon+windowsInHorizon/2)/windowsInHorizon)
}

// cumulative holds at t the total of rounds 1 to t, and so 0 at 0.
type cumulative []float64

// fill reuses the memory of the last run.
func (c *cumulative) fill(values []float64) {
	totals := append((*c)[:0], 0)
	totals = append(totals, values...)
	*c = floats.CumSum(totals, totals)
}

// mean is the average of the rounds after `after`, up to and including `last`.
func (c cumulative) mean(after, last int) float64 {
	after = max(after, 0)
	return (c[last] - c[after]) / float64(last-after)
}

// runTotals is the cumulative rewards of a run, and of the oracle on the same replication.
type runTotals struct{ oracle, expected, realised cumulative }

func (c *Contest) addCurves(s *Standing, run *runTotals) {
	for i, t := range c.Rounds {
		if !c.NoOracle {
			s.Curves[Regret][i].Add(run.oracle[t] - run.expected[t])
		}
		s.Curves[AverageReward][i].Add(run.expected.mean(0, t))
		s.Curves[RollingReward][i].Add(run.expected.mean(t-c.Window, t))
		if c.Environment.Headcount != nil {
			s.Curves[Headcount][i].Add(run.realised.mean(t-1, t))
			s.Curves[RollingHeadcount][i].Add(run.realised.mean(t-c.HeadcountWindow, t))
		}
	}
}

// addMetrics gives each point of a curve the mean of the values that the run reported since the point before.
// Taking one of them would misrepresent a number that oscillates between the points.
func (c *Contest) addMetrics(s *Standing, run *results.Record) {
	for _, curve := range run.Curves {
		if s.Metrics[curve.Name] == nil {
			s.Metrics[curve.Name] = make(Curve, len(c.Rounds))
		}
		previous := 0
		for i, t := range c.Rounds {
			var reported stats.Sample
			for _, value := range curve.Values[previous:t] {
				if !math.IsNaN(value) { // NaN is a round without a report
					reported.Add(value)
				}
			}
			if reported.N > 0 {
				s.Metrics[curve.Name][i].Add(reported.Mean())
			}
			previous = t
		}
	}
}

// RegretSlope is the least-squares slope of ln(mean regret) against ln t over the
// last nine tenths of the horizon: 1 for linear regret, less for sublinear. It is
// NaN if regret is not positive throughout.
func (c *Contest) RegretSlope(s *Standing) float64 {
	var logRounds, logRegrets []float64
	for i, t := range c.Rounds {
		inFirstTenth := 10*t < c.Environment.Horizon
		if inFirstTenth {
			continue
		}
		regret := s.Curves[Regret][i].Mean()
		if !(regret > 0) {
			return math.NaN()
		}
		logRounds = append(logRounds, math.Log(float64(t)))
		logRegrets = append(logRegrets, math.Log(regret))
	}
	_, slope := stat.LinearRegression(logRounds, logRegrets, nil, false)
	return slope
}
