package fit

import (
	"context"
	"math"
	"sort"

	"golang.org/x/sync/errgroup"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/cores"
)

// step is a round in which a person was played or had an informative outcome.
type step struct {
	round          int
	played, counts bool
	outcome        float64
}

// person is the steps of one person, in order. In other rounds they rest unseen.
type person []step

func people(log *history.Log, feedback history.Feedback) []person {
	all := make([]person, len(log.People))
	for i := range log.People {
		p := &log.People[i]
		for j, e := range p.Events {
			s := step{round: e.Round, played: e.Played, counts: p.Informative(j, feedback)}
			if e.Success {
				s.outcome = 1
			}
			if s.played || s.counts {
				all[i] = append(all[i], s)
			}
		}
	}
	return all
}

// upTo returns everyone's steps up to and including a round.
func upTo(all []person, round int) []person {
	early := make([]person, len(all))
	for i, p := range all {
		early[i] = p[:sort.Search(len(p), func(j int) bool { return p[j].round > round })]
	}
	return early
}

// tally counts the outcomes after a round, and the successes among them.
func (p person) tally(after int) (outcomes, successes float64) {
	for _, s := range p {
		if s.counts && s.round > after {
			outcomes, successes = outcomes+1, successes+s.outcome
		}
	}
	return outcomes, successes
}

func tally(all []person, after int) (outcomes, successes float64) {
	for _, p := range all {
		n, k := p.tally(after)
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
