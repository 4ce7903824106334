// Package fit estimates arms from a log: the paper's, or Markov arms with two states.
package fit

import (
	"cmp"
	"context"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/formats/armsfile"
	"cobrah/internal/formats/markovfile"
	"cobrah/internal/stats"
	"cobrah/internal/table"
)

// Settings says how to fit.
type Settings struct {
	Model    string // "rogue" or "markov"
	Method   string // "pooled" or "grid"
	Feedback history.Feedback
	Holdout  int // last rounds to keep back
}

// Result is the arms, and how well they predict.
type Result struct {
	Settings
	// The arms are one of these two.
	Cohort armsfile.Cohort
	Chains []markovfile.Entry

	People   int
	Rounds   int
	Rows     history.Account
	Dynamics string         // "none", "shared" or "personal"
	AtOnce   bool           // whether a chain's play acts in its own round
	Box      armsfile.Range // for θ, the same for all so that it gives no one's away
	Seen     *Score         // on the rounds fitted
	// Unseen is on the last Later rounds, of a fit to the others: this fit under a
	// holdout, and else a second one. It is nil if the log is too short.
	Unseen *Score
	Later  int
}

// checkRounds is how many last rounds a check keeps back.
func checkRounds(rounds int) int { return min(rounds-1, (rounds+4)/5) }

// Fit fits the log. It calls tick, concurrently, with each share of the work done.
func Fit(ctx context.Context, log *history.Log, settings Settings, tick func(share float64)) (*Result, error) {
	place, kept := fault.Place{File: log.Path}, log.Rounds-settings.Holdout
	c := newSubjects(log, settings.Feedback)
	seen := c.upTo(kept)
	total, _ := tally(c.steps)
	switch fitted, _ := tally(seen); {
	case total == 0:
		return nil, place.Errorf("there is no outcome to fit, under %s feedback", settings.Feedback)
	case fitted == 0 || settings.Holdout < 0:
		return nil, place.Errorf("--holdout %d leaves no outcome to fit in its %d periods", settings.Holdout, log.Rounds)
	case fitted == total && settings.Holdout > 0:
		return nil, place.Errorf("--holdout %d keeps back no outcome to test on", settings.Holdout)
	}
	r := &Result{Settings: settings, People: len(log.People), Rounds: log.Rounds, Rows: log.Rows, Later: cmp.Or(settings.Holdout, checkRounds(c.longest(kept)))}
	split := c.longest(kept) - r.Later // the check counts each person's own rounds
	early, fits := upTo(c.steps, func(int) int { return split }), 1.0
	if before, _ := tally(early); settings.Holdout == 0 && before > 0 && before < total {
		fits = 2
	}
	w := worker{ctx, func(share float64) { tick(share / fits) }}
	fit := settings.fitter(w)
	model := fit(seen, c.longest(kept))
	r.Seen = score(model, seen, seen, false)
	if settings.Holdout > 0 {
		r.Unseen = score(model, seen, c.steps, true)
	} else if fits == 2 {
		r.Unseen = score(fit(early, split), early, c.steps, true)
	}
	return r, cmp.Or(ctx.Err(), model.fill(r, log))
}

// predictor is a model of the people who have rows.
type predictor interface {
	// loss is the log-loss of a person's outcomes after their first few steps.
	loss(i int, steps person, few int) float64
	// fill gives the result an arm for everyone in the log.
	fill(r *Result, log *history.Log) error
}

// fitter returns the fit that the settings ask for, of steps that span so many rounds.
func (s Settings) fitter(w worker) func(all []person, rounds int) predictor {
	method := pooling{}.fit
	if s.Method == "grid" {
		method = grid
	}
	return func(all []person, rounds int) predictor {
		if s.Model == "markov" {
			return fitChains(all)
		}
		result := method(w, all, rounds)
		model := paperArms{dynamics: result.dynamics}
		for i := range result.people {
			model.arms = append(model.arms, result.people[i].arm())
		}
		return model
	}
}

// Kind is the kind of table that the model's arms make.
func (s Settings) Kind() table.Kind {
	if s.Model == "markov" {
		return markovfile.TwoStates
	}
	return armsfile.Kind
}

// Table returns the rows of that table.
func (r *Result) Table() [][]string { return append(r.Cohort.Rows(), markovfile.Rows(r.Chains)...) }

// testable reports whether there are enough unseen outcomes, and people with one, for a t test to mean anything.
func (r *Result) testable() bool {
	return r.Unseen != nil && r.Unseen.Gain.N >= 5 && r.Unseen.Outcomes >= 30
}

// DynamicsHelp reports whether the arms predict unseen rounds better than each
// person's shrunk rate, by a paired t test over people.
func (r *Result) DynamicsHelp() bool {
	return r.Dynamics != "none" && r.testable() && r.Unseen.Gain.Mean() > 0 && r.Unseen.Gain.P() < stats.Level
}
