package history

import (
	"slices"
	"testing"
	"unsafe"
)

func TestFeedbackSaysWhichOutcomesCount(t *testing.T) {
	p := Person{Events: []Event{
		{Round: 1, Action: 1, Observed: true, Success: true},
		{Round: 2, Observed: true, Success: true},
		{Round: 4, Observed: true}, // after a gap, so not known to have been enrolled
		{Round: 5, Observed: true}, // after a failure, so not enrolled
		{Round: 6, Action: 1},
	}}
	for feedback, want := range map[Feedback][]bool{
		SemiBandit: {true, false, false, false, false},
		Enrollment: {true, true, false, false, false},
		Full:       {true, true, true, true, false},
	} {
		var got []bool
		for i := range p.Events {
			got = append(got, p.Informative(i, feedback))
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", feedback, got, want)
		}
	}
}

func TestSomeoneStaysEnrolledOnlyWhileOutcomesAreAwaited(t *testing.T) {
	p := &Person{Events: []Event{{Round: 2, Observed: true, Success: true}, {Round: 3}}}
	if log := (&Log{Rounds: 3, Settled: 2}); !log.StillEnrolled(p) {
		t.Error("taken to have lapsed in a round that has no outcomes yet")
	}
	if log := (&Log{Rounds: 3, Settled: 3}); log.StillEnrolled(p) {
		t.Error("taken to be enrolled, though that round's outcomes are in")
	}
}

func TestAnEventStaysSmall(t *testing.T) {
	if size := unsafe.Sizeof(Event{}); size > 16 {
		t.Errorf("an event takes %d bytes", size)
	}
}
