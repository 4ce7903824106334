package fit

import (
	"slices"
	"testing"

	"cobrah/host/internal/cohort/history"
)

func TestOnlyInformativeOutcomesUpToARoundAreTallied(t *testing.T) {
	all := panel{
		{{round: 1, played: true, outcome: 1}, {round: 3, informative: true, outcome: 1}, {round: 4, informative: true}},
		{{round: 2, informative: true}},
		nil,
	}
	early := all.upTo(3)
	outcomes, successes := early.tally()
	if early.records() != 3 || outcomes != 2 || successes != 1 {
		t.Errorf("%d records have %v outcomes and %v successes, want 3, 2 and 1", early.records(), outcomes, successes)
	}
}

func TestValidationLeavesARoundToFit(t *testing.T) {
	for rounds, want := range map[int]int{1: 0, 2: 1, 10: 2, 11: 3} {
		if got := validationRounds(rounds); got != want {
			t.Errorf("of %d rounds %d are kept back, want %d", rounds, got, want)
		}
	}
}

func TestAPersonsRoundsCountFromWhenTheyJoined(t *testing.T) {
	log := &history.Log{Rounds: 9, People: []history.Person{
		{ID: "without rows", Joined: 1},
		{ID: "late", Joined: 5, Events: []history.Event{
			{Round: 6, Action: 1, Observed: true, Success: true},
			{Round: 7, Observed: true}, // Under semi-bandit feedback, a rest says nothing.
			{Round: 9, Action: 1},
		}},
	}}
	s := newSubjects(log, history.SemiBandit)
	want := series{
		{round: 2, period: 6, played: true, informative: true, outcome: 1},
		{round: 5, period: 9, played: true},
	}
	if len(s.panel) != 1 || !slices.Equal(s.panel[0], want) {
		t.Fatalf("got %+v, want %+v", s.panel, want)
	}
	if early, span := s.upTo(8), s.longestSpan(8); early.records() != 1 || span != 4 {
		t.Errorf("up to period 8 there are %d records in %d rounds, want 1 in 4", early.records(), span)
	}
}
