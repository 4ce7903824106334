package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/stats"
)

// Curve is a number that changes from round to round. It has a sample over replications for each of a problem's Rounds.
type Curve []stats.Sample

// Point is a curve's mean over the replications in a round, and the half-width of the mean's 95% interval.
type Point struct {
	Round           int
	Mean, HalfWidth float64
}

// Points returns the points that one of the problem's curves has.
func (p *Problem) Points(curve Curve) (points []Point) {
	for i, sample := range curve {
		if sample.N > 0 {
			points = append(points, Point{Round: p.Rounds[i], Mean: sample.Mean(), HalfWidth: sample.HalfWidth()})
		}
	}
	return points
}

// Points returns the points of one of the result's curves. Those of a packed result are coarse, or there are none.
func (r *Result) Points(kind CurveKind) []Point {
	if r.Packed != nil {
		return r.packedPoints(kind)
	}
	return r.Problem.Points(r.Curves[kind])
}

// oracleTotals returns the total expected reward of a run of the oracle at each of the problem's Rounds.
// It is NaN in the rounds that a pack has left out.
func (p *Problem) oracleTotals(oracle *results.Record) []float64 {
	totals := slices.Repeat([]float64{math.NaN()}, len(p.Rounds))
	if p.Oracle.Packed == nil {
		all := accumulate(oracle.ExpectedRewards)
		for i, round := range p.Rounds {
			totals[i] = all[round]
		}
		return totals
	}
	progress := results.OutlineOf(p.Oracle, oracle).Progress
	for j, round := range results.CoarseRounds(p.Environment.Horizon) {
		if i, found := slices.BinarySearch(p.Rounds, round); found {
			totals[i] = progress[j]
		}
	}
	return totals
}

// CurveKind says which number a curve follows.
type CurveKind int

// The kinds of curve. The last two exist only where the environment declares that its reward is a headcount, that is,
// the number of arms in some state.
const (
	CumulativeRegret CurveKind = iota // the oracle's expected reward less the policy's, summed over the rounds so far
	AverageReward                     // the expected reward, averaged over the rounds so far
	RollingReward                     // the expected reward, averaged over the problem's RewardWindow
	Headcount                         // the realised reward of the round
	RollingHeadcount                  // the realised reward, averaged over the problem's HeadcountWindow
	curveKinds
)

// CurveKinds lists the kinds of curve that the problem's results have.
func (p *Problem) CurveKinds() []CurveKind {
	kinds := []CurveKind{CumulativeRegret, AverageReward, RollingReward}
	if p.Environment.Headcount != nil {
		kinds = append(kinds, Headcount, RollingHeadcount)
	}
	return kinds
}

const (
	// curveSteps is how many steps a curve is thinned to. A figure could not show more.
	curveSteps = 400
	// windowsInHorizon makes the rolling average of the reward run over a twentieth of the horizon.
	windowsInHorizon = 20
)

// curveRounds returns the rounds at which a curve has a point: every round of a short horizon, and of a long horizon
// the first round and then curveSteps more at even steps.
func curveRounds(horizon int) []int {
	steps := min(horizon, curveSteps)
	rounds := []int{1}
	for i := 1; i <= steps; i++ {
		rounds = append(rounds, divideRoundingUp(i*horizon, steps))
	}
	return slices.Compact(rounds)
}

// rewardWindow returns horizon / windowsInHorizon, rounded to the nearest whole round, and at least 1.
func rewardWindow(horizon int) int {
	return max(1, (horizon+windowsInHorizon/2)/windowsInHorizon)
}

// addCurves adds a run's value to each point of the result's curves.
func (r *Result) addCurves(run *Run) {
	problem := r.Problem
	for i, t := range problem.Rounds {
		if run.oracle != nil && !math.IsNaN(run.oracle[i]) {
			r.Curves[CumulativeRegret][i].Add(run.oracle[i] - run.expected[t])
		}
		r.Curves[AverageReward][i].Add(run.expected.mean(0, t))
		r.Curves[RollingReward][i].Add(run.expected.mean(t-problem.RewardWindow, t))
		if problem.Environment.Headcount != nil {
			r.Curves[Headcount][i].Add(run.realised.mean(t-1, t))
			r.Curves[RollingHeadcount][i].Add(run.realised.mean(t-problem.HeadcountWindow, t))
		}
	}
}

// addReported adds the numbers that plugins reported in a run. Each point of a curve gets the mean of the values since
// the point before, as any one of them would misrepresent a number that oscillates between the points.
func (r *Result) addReported(run *Run) {
	for _, reported := range run.Record.Curves {
		curve := r.Reported[reported.Name]
		if curve == nil {
			curve = make(Curve, len(r.Problem.Rounds))
			r.Reported[reported.Name] = curve
		}
		previous := 0
		for i, t := range r.Problem.Rounds {
			var sincePrevious stats.Sample
			for _, value := range reported.Values[previous:t] {
				if !math.IsNaN(value) { // NaN is a round without a report
					sincePrevious.Add(value)
				}
			}
			if sincePrevious.N > 0 {
				curve[i].Add(sincePrevious.Mean())
			}
			previous = t
		}
	}
}

// RegretSlope returns the exponent b of the power law that fits the mean cumulative regret R(t) best, by least squares:
//
//	ln R(t) = a + b · ln t,   over the last nine tenths of the horizon.
//
// It is 1 for linear regret, and less for sublinear regret. It is NaN unless regret is positive in all those rounds,
// and so also where the oracle is from a pack, which lacks most of them.
func (r *Result) RegretSlope() float64 {
	if row := r.packedRow(); row != nil {
		return float64(row.RegretSlope)
	}
	var logRounds, logRegrets []float64
	for i, t := range r.Problem.Rounds {
		inFirstTenth := 10*t < r.Problem.Environment.Horizon
		if inFirstTenth {
			continue
		}
		regret := r.Curves[CumulativeRegret][i].Mean()
		if !(regret > 0) {
			return math.NaN()
		}
		logRounds = append(logRounds, math.Log(float64(t)))
		logRegrets = append(logRegrets, math.Log(regret))
	}
	_, slope := stat.LinearRegression(logRounds, logRegrets, nil, false)
	return slope
}
