// Package fit estimates a model of each person in a log, called an arm, and tests how well the arms predict the log.
//
// There are two models: the arms of COBRAH's paper (rogue.go and rogue_*.go), and Markov arms with two states
// (markov.go). Both read the log as a panel (panel.go), and both allow for seasons and trends (periods.go).
// The fitted arms are scored against baselines (score.go), and make up a [Result].
package fit

import (
	"context"
	"sync"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/formats/armsfile"
	"cobrah/internal/formats/markovfile"
	"cobrah/internal/machine"
	"cobrah/internal/table"
)

// Settings says how to fit.
type Settings struct {
	Model    string // "rogue" or "markov"
	Method   string // "pooled" or "grid"
	Feedback history.Feedback
	Holdout  int // how many of the last rounds to keep back for testing
}

// Kind is the kind of table that the model's arms make.
func (s Settings) Kind() table.Kind {
	if s.Model == "markov" {
		return markovfile.TwoStates
	}
	return armsfile.Kind
}

// model is the fitted arms of the people who have rows in the log.
type model interface {
	// forecasts predicts a person's outcomes, leaving out those of their first skip records.
	forecasts(person int, records series, skip int) []forecast
	// fill gives the result an arm for everyone in the log. Someone without rows gets a typical arm.
	fill(r *Result, log *history.Log) error
}

// method fits a model to a panel whose longest series spans the given number of rounds.
type method func(people panel, rounds int) model

func (s Settings) method(w worker) method {
	if s.Model == "markov" {
		return func(people panel, _ int) model { return fitMarkov(people) }
	}
	if s.Method == "grid" {
		return func(people panel, _ int) model { return fitGrid(w, people) }
	}
	pooled := &pooledMethod{worker: w, populations: map[int]population{}}
	return func(people panel, rounds int) model { return pooled.fit(people, rounds) }
}

// Fit fits arms to the log. It calls tick, concurrently, with each share of the work that is done.
func Fit(ctx context.Context, log *history.Log, settings Settings, tick func(share float64)) (*Result, error) {
	subjects := newSubjects(log, settings.Feedback)
	all := subjects.panel
	lastSeen := log.Rounds - settings.Holdout
	seen := subjects.upTo(lastSeen)
	ownRounds := subjects.longestSpan(lastSeen)
	if err := settings.checkOutcomes(log, seen, all); err != nil {
		return nil, err
	}
	r := &Result{
		Settings: settings,
		People:   len(log.People),
		Rounds:   log.Rounds,
		Rows:     log.Rows,
		Later:    settings.Holdout,
	}
	r.playedTogether = playsFollowPeriods(seen, lastSeen)

	// Without a holdout, a second fit to each person's early rounds is tested on their later ones.
	var early panel
	fits := 1.0
	if settings.Holdout == 0 {
		r.Later = validationRounds(ownRounds)
		early = all.upTo(ownRounds - r.Later)
		if early.outcomes() > 0 && early.outcomes() < all.outcomes() {
			fits = 2
		}
	}
	fit := settings.method(worker{ctx: ctx, tick: func(share float64) { tick(share / fits) }})

	fitted := fit(seen, ownRounds)
	r.Seen = scoreSeen(fitted, seen)
	if settings.Holdout > 0 {
		r.Unseen = scoreUnseen(fitted, seen, all)
		r.WithTrend = scoreWithTrend(fitted, seen, all)
	}
	if fits == 2 {
		second := fit(early, ownRounds-r.Later)
		r.Unseen = scoreUnseen(second, early, all)
		r.WithTrend = scoreWithTrend(second, early, all)
	}

	if ctx.Err() != nil {
		return r, ctx.Err()
	}
	return r, fitted.fill(r, log)
}

// FirstRounds fits arms to a log's first rounds, for a policy that is judged on the rounds after them.
// The settings' Holdout is ignored.
func FirstRounds(ctx context.Context, log *history.Log, settings Settings, rounds int) (*Result, error) {
	if newSubjects(log, settings.Feedback).upTo(rounds).outcomes() == 0 {
		return nil, log.File().Errorf("a policy needs arms, and there is no outcome to fit up to %s; "+
			"give a larger --after", log.Phrase(rounds))
	}
	settings.Holdout = log.Rounds - rounds
	return Fit(ctx, log, settings, func(float64) {})
}

// checkOutcomes fails unless there are outcomes to fit and, under a holdout, other outcomes to test on.
func (s Settings) checkOutcomes(log *history.Log, seen, all panel) error {
	switch {
	case all.outcomes() == 0:
		return log.File().Errorf("there is no outcome to fit, under %s feedback", s.Feedback)
	case seen.outcomes() == 0 || s.Holdout < 0:
		return log.File().Errorf("--holdout %d leaves no outcome to fit in its %d periods", s.Holdout, log.Rounds)
	case seen.outcomes() == all.outcomes() && s.Holdout > 0:
		return log.File().Errorf("--holdout %d keeps back no outcome to test on", s.Holdout)
	}
	return nil
}

// worker runs a fit's parallel loops, and reports their progress. Once its context has ended, the loops do
// nothing, so the fit must be thrown away.
type worker struct {
	ctx  context.Context
	tick func(share float64) // is called concurrently with each share of the whole fit that is done
}

// each calls do for 0 to n−1, on all cores. Together, the calls are the given share of the fit's work.
func (w worker) each(n int, share float64, do func(i int)) {
	var group sync.WaitGroup
	threads := machine.UseCores(machine.Cores())
	for first := range threads {
		group.Go(func() {
			for i := first; i < n && w.ctx.Err() == nil; i += threads {
				do(i)
				w.tick(share / float64(n))
			}
		})
	}
	group.Wait()
}
