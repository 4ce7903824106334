package fit

import (
	"slices"
	"sort"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/numeric"
)

// record is a round in which a person was played, or had an informative outcome, or both.
type record struct {
	round       int32 // the person's own round, counted from 1 when they joined
	period      int32 // the log's round, counted from 1 when the log began
	played      bool
	informative bool    // whether the outcome says anything of the person, under the log's feedback
	outcome     float64 // 0 or 1
}

// series is one person's records, in order. In a round without a record the person rests, and is not observed.
type series []record

// upTo returns the records up to and including one of the person's own rounds.
func (s series) upTo(round int) series {
	end := sort.Search(len(s), func(j int) bool { return int(s[j].round) > round })
	return s[:end]
}

// tally counts the informative outcomes, and the successes among them.
func (s series) tally() (outcomes, successes float64) {
	for _, r := range s {
		if r.informative {
			outcomes++
			successes += r.outcome
		}
	}
	return outcomes, successes
}

// panel is a series for each person.
type panel []series

// upTo returns each person's records up to and including a round of their own.
func (p panel) upTo(round int) panel {
	early := make(panel, len(p))
	for i, records := range p {
		early[i] = records.upTo(round)
	}
	return early
}

// tally counts everyone's informative outcomes, and the successes among them.
func (p panel) tally() (outcomes, successes float64) {
	for _, records := range p {
		ownOutcomes, ownSuccesses := records.tally()
		outcomes += ownOutcomes
		successes += ownSuccesses
	}
	return outcomes, successes
}

// outcomes counts everyone's informative outcomes.
func (p panel) outcomes() float64 {
	outcomes, _ := p.tally()
	return outcomes
}

// records counts everyone's records.
func (p panel) records() (count int) {
	for _, records := range p {
		count += len(records)
	}
	return count
}

// pooledRate is everyone's share of successes. Half a success and half a failure are added to keep it off 0 and 1.
func (p panel) pooledRate() float64 {
	outcomes, successes := p.tally()
	return (successes + 0.5) / (outcomes + 1)
}

// validationRounds is how many of the last rounds are kept back to test a fit: a fifth, rounded up, but never all.
func validationRounds(rounds int) int { return min(rounds-1, (rounds+4)/5) }

// subjects is the people who have rows in a log, and the series of each.
type subjects struct {
	people []*history.Person
	panel  panel
}

func newSubjects(log *history.Log, feedback history.Feedback) (s subjects) {
	for i := range log.People {
		p := &log.People[i]
		if len(p.Events) > 0 {
			s.people = append(s.people, p)
			s.panel = append(s.panel, seriesOf(p, feedback))
		}
	}
	return s
}

func seriesOf(p *history.Person, feedback history.Feedback) series {
	var records series
	for j, event := range p.Events {
		r := record{
			round:       int32(ownRound(p, int(event.Round))),
			period:      event.Round,
			played:      event.Played(),
			informative: p.Informative(j, feedback),
			outcome:     numeric.Indicator(event.Success),
		}
		if r.played || r.informative {
			records = append(records, r)
		}
	}
	return slices.Clone(records) // The clone frees the spare capacity that append left.
}

// ownRound turns a round of the log into a person's own round, which is 1 when they joined.
func ownRound(p *history.Person, round int) int { return round - p.Joined + 1 }

// upTo returns everyone's records up to and including a round of the log.
func (s subjects) upTo(round int) panel {
	early := make(panel, len(s.panel))
	for i, p := range s.people {
		early[i] = s.panel[i].upTo(ownRound(p, round))
	}
	return early
}

// longestSpan is the most rounds that anyone's rows span, from when they joined up to a round of the log.
func (s subjects) longestSpan(round int) (rounds int) {
	for _, p := range s.people {
		lastRow := int(p.Events[len(p.Events)-1].Round)
		rounds = max(rounds, ownRound(p, min(round, lastRow)))
	}
	return rounds
}
