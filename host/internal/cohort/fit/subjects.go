package fit

import (
	"slices"

	"cobrah/host/internal/cohort/fit/internal/series"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/numeric"
)

// subjects is the people of a log who have rows, and the steps of each.
type subjects struct {
	people []*history.Person
	steps  series.People
}

func newSubjects(log *history.Log, feedback history.Feedback) (s subjects) {
	for i := range log.People {
		p := &log.People[i]
		if len(p.Events) > 0 {
			s.people = append(s.people, p)
			s.steps = append(s.steps, stepsOf(p, feedback))
		}
	}
	return s
}

func stepsOf(p *history.Person, feedback history.Feedback) series.Person {
	var steps series.Person
	for j, event := range p.Events {
		step := series.Step{
			Round:   int32(ownRound(p, int(event.Round))),
			Period:  event.Round,
			Played:  event.Played(),
			Counts:  p.Informative(j, feedback),
			Outcome: numeric.Indicator(event.Success),
		}
		if step.Played || step.Counts {
			steps = append(steps, step)
		}
	}
	return slices.Clone(steps) // without the room to grow
}

// ownRound counts a round of the log from 1 when the person joined.
func ownRound(p *history.Person, round int) int { return round - p.Joined + 1 }

// upTo returns the steps up to and including a round of the log.
func (s subjects) upTo(round int) series.People {
	early := make(series.People, len(s.steps))
	for i, p := range s.people {
		early[i] = s.steps[i].UpTo(ownRound(p, round))
	}
	return early
}

// longest is the most rounds that anyone's rows span, from when they joined up to a round of the log.
func (s subjects) longest(round int) (rounds int) {
	for _, p := range s.people {
		lastRow := int(p.Events[len(p.Events)-1].Round)
		rounds = max(rounds, ownRound(p, min(round, lastRow)))
	}
	return rounds
}
