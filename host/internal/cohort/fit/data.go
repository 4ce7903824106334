package fit

import (
	"context"
	"math"
	"slices"
	"sort"

	"golang.org/x/sync/errgroup"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/cores"
	"cobrah/internal/indicator"
)

// step is a round in which a person was played or had an informative outcome.
type step struct {
	round          int32 // from 1 when the person joined
	played, counts bool
	outcome        float64
}

// person is the steps of one person, in order. In other rounds they rest unseen.
type person []step

func stepsOf(p *history.Person, feedback history.Feedback) person {
	var steps person
	for j, e := range p.Events {
		s := step{e.Round - int32(p.Joined) + 1, e.Played, p.Informative(j, feedback), indicator.Float(e.Success)}
		if s.played || s.counts {
			steps = append(steps, s)
		}
	}
	return slices.Clone(steps) // without the room to grow
}

// subjects is the people of a log who have rows.
type subjects struct {
	people []*history.Person
	steps  []person
}

func newSubjects(log *history.Log, feedback history.Feedback) (c subjects) {
	for i := range log.People {
		if p := &log.People[i]; len(p.Events) > 0 {
			c.people, c.steps = append(c.people, p), append(c.steps, stepsOf(p, feedback))
		}
	}
	return c
}

// upTo returns the steps up to and including a round of the log.
func (c subjects) upTo(round int) []person {
	return upTo(c.steps, func(i int) int { return round - c.people[i].Joined + 1 })
}

// longest is the most rounds that anyone's rows span, from when they joined up to a round of the log.
func (c subjects) longest(round int) (rounds int) {
	for _, p := range c.people {
		rounds = max(rounds, min(round, int(p.Events[len(p.Events)-1].Round))-p.Joined+1)
	}
	return rounds
}

// upTo returns each person's steps up to and including a round of their own.
func upTo(all []person, last func(person int) int) []person {
	early := make([]person, len(all))
	for i, p := range all {
		early[i] = p[:sort.Search(len(p), func(j int) bool { return int(p[j].round) > last(i) })]
	}
	return early
}

// tally counts the outcomes, and the successes among them.
func (p person) tally() (outcomes, successes float64) {
	for _, s := range p {
		if s.counts {
			outcomes, successes = outcomes+1, successes+s.outcome
		}
	}
	return outcomes, successes
}

func tally(all []person) (outcomes, successes float64) {
	for _, p := range all {
		n, k := p.tally()
		outcomes, successes = outcomes+n, successes+k
	}
	return outcomes, successes
}

// logLoss is −ln of the chance that a logit gives an outcome.
func logLoss(logit, outcome float64) float64 {
	return max(logit, 0) + math.Log1p(math.Exp(-math.Abs(logit))) - outcome*logit
}

// worker runs a fit's parallel loops, and counts them off.
type worker struct {
	ctx  context.Context
	tick func(share float64) // of the whole fit
}

// each calls do for 0 to n−1 on all cores, which together are a share of the
// work. Once the context has ended it calls nothing.
func (w worker) each(n int, share float64, do func(i int)) {
	var group errgroup.Group
	threads := cores.Use(cores.Available())
	for first := range threads {
		group.Go(func() error {
			for i := first; i < n && w.ctx.Err() == nil; i += threads {
				do(i)
				w.tick(share / float64(n))
			}
			return nil
		})
	}
	_ = group.Wait()
}
