package analysis

import (
	"math"
	"slices"
	"testing"

	"cobrah/host/internal/experiments/results"
)

func TestNoRoomGivesNoShare(t *testing.T) {
	for bound, hasRoom := range map[float64]bool{10 + 1e-9: false, 9: false, 10.001: true} {
		s := &Standing{Runs: []Run{{Reward: 10, Rest: 10, Bound: bound}}}
		s.add(&s.Runs[0])
		share, _ := s.ShareOfGain()
		scores := (&Contest{}).scores(s, 0)
		if math.IsNaN(share) == hasRoom || (scores == nil) == hasRoom {
			t.Errorf("with a bound of %v the share is %v, and the scores are %v", bound, share, scores)
		}
	}
}

func TestVisitsLeaveOutTheOpeningAndEvennessDoesNot(t *testing.T) {
	const horizon = 8
	planned := results.Contest{Environment: &results.Environment{Arms: 4, Horizon: horizon}, Budget: 1}
	rows := []Row{{Series: results.Series{Environment: planned.Environment}}}
	c := newContest(planned, rows, &results.Manifest{Replications: 1})
	record := &results.Record{Rewards: make([]float64, horizon)}
	for _, arm := range []uint32{0, 1, 2, 0, 0, 1, 0, 0} {
		record.Choices = results.AppendChoice(record.Choices, []uint32{arm})
	}

	s := c.Standings[0]
	if err := c.addVisits(s, record, &s.Runs[0]); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(s.Visits, []int{2, 1, 0, 1}) || !slices.Equal(s.Intervals, []int{0, 1, 1}) {
		t.Errorf("visits %v, intervals %v", s.Visits, s.Intervals)
	}
	// The counts 5, 2, 1 and 0 differ by 2 on average, over all 16 pairs, and their mean is 2.
	if run := s.Runs[0]; run.Gini != 0.5 || run.NeverVisited != 0.25 {
		t.Errorf("%+v", run)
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
