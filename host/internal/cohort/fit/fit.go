// Package fit estimates arms from a log, and tests how well they predict it.
//
// The methods are in its internal packages: roguefit for the paper's arms, and markovfit for Markov arms
// with two states. This package gives them the log, scores them against baselines, and words the result.
package fit

import (
	"context"

	"cobrah/host/internal/cohort/fit/internal/markovfit"
	"cobrah/host/internal/cohort/fit/internal/periods"
	"cobrah/host/internal/cohort/fit/internal/roguefit"
	"cobrah/host/internal/cohort/fit/internal/series"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/formats/armsfile"
	"cobrah/internal/formats/markovfile"
	"cobrah/internal/table"
)

// Settings says how to fit.
type Settings struct {
	Model    string // "rogue" or "markov"
	Method   string // "pooled" or "grid"
	Feedback history.Feedback
	Holdout  int // last rounds to keep back
}

// Kind is the kind of table that the model's arms make.
func (s Settings) Kind() table.Kind {
	if s.Model == "markov" {
		return markovfile.TwoStates
	}
	return armsfile.Kind
}

// model is a fit to the people who have rows.
type model interface {
	// Forecasts returns those of a person's outcomes after their first few steps.
	Forecasts(person int, steps series.Person, skip int) []periods.Forecast
	// fill gives the result an arm for everyone in the log.
	fill(r *Result, log *history.Log) error
}

// method fits steps that span so many of people's own rounds.
type method func(all series.People, rounds int) model

func (s Settings) method(w roguefit.Worker) method {
	if s.Model == "markov" {
		return func(all series.People, _ int) model { return markovModel{markovfit.Fit(all)} }
	}
	if s.Method == "grid" {
		return func(all series.People, _ int) model { return rogueModel{roguefit.Grid(w, all)} }
	}
	pooled := roguefit.NewPooled(w)
	return func(all series.People, rounds int) model { return rogueModel{pooled.Fit(all, rounds)} }
}

// Fit fits the log. It calls tick, concurrently, with each share of the work done.
func Fit(ctx context.Context, log *history.Log, settings Settings, tick func(share float64)) (*Result, error) {
	people := newSubjects(log, settings.Feedback)
	lastSeen := log.Rounds - settings.Holdout
	seen := people.upTo(lastSeen)
	ownRounds := people.longest(lastSeen)
	if err := settings.checkOutcomes(log, seen, people.steps); err != nil {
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

	// Without a holdout, a second fit to each person's early rounds is checked on their later ones.
	var early series.People
	fits := 1.0
	if settings.Holdout == 0 {
		r.Later = series.CheckRounds(ownRounds)
		early = people.steps.UpTo(ownRounds - r.Later)
		if outcomes(early) > 0 && outcomes(early) < outcomes(people.steps) {
			fits = 2
		}
	}
	fit := settings.method(roguefit.Worker{Context: ctx, Tick: func(share float64) { tick(share / fits) }})

	fitted := fit(seen, ownRounds)
	r.Seen = scoreSeen(fitted, seen)
	if settings.Holdout > 0 {
		r.Unseen = scoreUnseen(fitted, seen, people.steps)
		r.WithTrend = scoreWithTrend(fitted, seen, people.steps)
	}
	if fits == 2 {
		check := fit(early, ownRounds-r.Later)
		r.Unseen = scoreUnseen(check, early, people.steps)
		r.WithTrend = scoreWithTrend(check, early, people.steps)
	}

	if ctx.Err() != nil {
		return r, ctx.Err()
	}
	return r, fitted.fill(r, log)
}

// checkOutcomes fails unless there are outcomes to fit and, under a holdout, others to test on.
func (s Settings) checkOutcomes(log *history.Log, seen, all series.People) error {
	place := fault.Place{File: log.Path}
	switch {
	case outcomes(all) == 0:
		return place.Errorf("there is no outcome to fit, under %s feedback", s.Feedback)
	case outcomes(seen) == 0 || s.Holdout < 0:
		return place.Errorf("--holdout %d leaves no outcome to fit in its %d periods", s.Holdout, log.Rounds)
	case outcomes(seen) == outcomes(all) && s.Holdout > 0:
		return place.Errorf("--holdout %d keeps back no outcome to test on", s.Holdout)
	}
	return nil
}

func outcomes(all series.People) float64 {
	n, _ := all.Tally()
	return n
}
