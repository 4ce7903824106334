package analysis

import (
	"math"
	"slices"
	"testing"

	"cobrah/host/internal/experiments/measure"
	"cobrah/host/internal/experiments/results"
)

var byReward = NewCriteria(measure.Set{})

// resultWith returns a result whose runs have the given values of some measures. A reward of NaN is a run that failed.
func resultWith(problem *Problem, values map[*Measure][]float64) *Result {
	result := &Result{Problem: problem, measured: map[*Measure]*measurements{}}
	for _, measure := range standardMeasures {
		measured := &measurements{values: values[measure]}
		if measured.values == nil {
			measured.values = slices.Repeat([]float64{math.NaN()}, len(values[MeanReward]))
		}
		for _, value := range measured.values {
			if !math.IsNaN(value) {
				measured.sample.Add(value)
			}
		}
		result.measured[measure] = measured
	}
	result.Finished = result.Sample(MeanReward).N
	result.Failed = len(values[MeanReward]) - result.Finished
	return result
}

func TestNoRoomGivesNoShare(t *testing.T) {
	for bound, hasRoom := range map[float64]bool{10 + 1e-9: false, 9: false, 10.001: true} {
		result := resultWith(&Problem{}, map[*Measure][]float64{MeanReward: {10}, RestReward: {10}, Bound: {bound}})
		share, _ := result.ShareOfGain()
		scores := result.scoreRuns(0)
		if math.IsNaN(share) == hasRoom || (scores == nil) == hasRoom {
			t.Errorf("with a bound of %v the share is %v, and the scores are %v", bound, share, scores)
		}
	}
}

func TestVisitsLeaveOutTheOpeningAndEvennessDoesNot(t *testing.T) {
	const horizon = 8
	environment := &results.Environment{Arms: 4, Horizon: horizon}
	problem := newProblem(results.Problem{Environment: environment, Budget: 1}, 0, byReward)
	result := newResult(problem, Row{Series: results.Series{Environment: environment}}, 1)
	run := &Run{Problem: problem, Record: &results.Record{Rewards: make([]float64, horizon)}}
	for _, arm := range []uint32{0, 1, 2, 0, 0, 1, 0, 0} {
		run.Record.Choices = results.AppendChoice(run.Record.Choices, []uint32{arm})
	}

	if err := result.countPlays(run); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(result.Visits, []int{2, 1, 0, 1}) || !slices.Equal(result.Intervals, []int{0, 1, 1}) {
		t.Errorf("visits %v, intervals %v", result.Visits, result.Intervals)
	}
	// The counts 5, 2, 1 and 0 differ by 2 on average, over all 16 pairs, and their mean is 2.
	coefficient, _ := Gini.Of(run)
	unvisited, _ := NeverVisited.Of(run)
	if coefficient != 0.5 || unvisited != 0.25 {
		t.Errorf("the Gini coefficient is %v, and the share never visited %v", coefficient, unvisited)
	}
}

func TestRegretSlopeIsThePowerOfT(t *testing.T) {
	planned := results.Problem{Environment: &results.Environment{Arms: 1, Horizon: 4000}, Budget: 1}
	result := newResult(newProblem(planned, 0, byReward), Row{}, 1)
	for i, round := range result.Problem.Rounds {
		result.Curves[CumulativeRegret][i].Add(3 * math.Pow(float64(round), 0.4))
	}
	if slope := result.RegretSlope(); math.Abs(slope-0.4) > 1e-9 {
		t.Errorf("the slope is %v", slope)
	}
}

func TestALongCurveKeepsItsFirstAndLastRounds(t *testing.T) {
	if short := curveRounds(3); !slices.Equal(short, []int{1, 2, 3}) {
		t.Error(short)
	}
	long := curveRounds(1001)
	if len(long) != 401 || long[0] != 1 || long[400] != 1001 || !slices.IsSorted(long) {
		t.Error(long)
	}
}

func TestTheShareOfGainsIntervalIsByTheDeltaMethod(t *testing.T) {
	// The gains 1, 2 and 6 of the rooms 2, 6 and 10 have the ratio 1/2. The residuals are 0, −1 and 1, so their mean has
	// the standard error 1/√3, and the mean room is 6.
	result := resultWith(&Problem{}, map[*Measure][]float64{
		RestReward: {1, 2, math.NaN(), 3},
		Bound:      {3, 8, math.NaN(), 13},
		MeanReward: {2, 4, math.NaN(), 9},
	})
	const student2 = 4.302653 // the 97.5% point with two degrees of freedom
	share, halfWidth := result.ShareOfGain()
	if want := student2 / math.Sqrt(3) / 6; share != 0.5 || math.Abs(halfWidth-want) > 1e-6 {
		t.Errorf("%v ± %v, want 0.5 ± %v", share, halfWidth, want)
	}
}
