// Package fit estimates the paper's arms from a log.
package fit

import (
	"cmp"
	"context"
	"math"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/armsfile"
	"cobrah/internal/fault"
	"cobrah/internal/stats"
)

// Settings says how to fit.
type Settings struct {
	Method   string // "pooled" or "grid"
	Feedback history.Feedback
	Holdout  int // last rounds to keep back
}

// Result is the arms, and how well they predict.
type Result struct {
	Settings
	Cohort   armsfile.Cohort
	Rounds   int
	Rows     history.Account
	Dynamics string         // "none", "shared" or "personal"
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
	r := &Result{Settings: settings, Rounds: log.Rounds, Rows: log.Rows, Later: cmp.Or(settings.Holdout, checkRounds(c.longest(kept)))}
	split := c.longest(kept) - r.Later // the check counts each person's own rounds
	early, fits := upTo(c.steps, func(int) int { return split }), 1.0
	if before, _ := tally(early); settings.Holdout == 0 && before > 0 && before < total {
		fits = 2
	}
	w := worker{ctx, func(share float64) { tick(share / fits) }}
	var arms []armsfile.Arm
	arms, r.Dynamics = settings.fit(w, seen, c.longest(kept))
	r.Seen = score(arms, seen, seen, false)
	if settings.Holdout > 0 {
		r.Unseen = score(arms, seen, c.steps, true)
	} else if fits == 2 {
		others, _ := settings.fit(w, early, split)
		r.Unseen = score(others, early, c.steps, true)
	}
	r.Box = box(arms)
	typical := armsfile.Typical(arms)
	for _, p := range log.People {
		arm := typical
		if len(p.Events) > 0 {
			arm, arms = arms[0], arms[1:]
		}
		arm.ThetaBox = r.Box
		r.Cohort.IDs, r.Cohort.Arms = append(r.Cohort.IDs, p.ID), append(r.Cohort.Arms, arm)
	}
	return r, ctx.Err()
}

func (s Settings) fit(w worker, all []person, rounds int) (arms []armsfile.Arm, dynamics string) {
	method := pooled
	if s.Method == "grid" {
		method = grid
	}
	result := method(w, all, rounds)
	for i := range result.people {
		arms = append(arms, result.people[i].arm())
	}
	return arms, result.dynamics
}

// box is the paper's [0, 1], widened in halves until it holds every θ.
func box(arms []armsfile.Arm) armsfile.Range {
	box := armsfile.Unit
	for i := range arms {
		box.Min, box.Max = min(box.Min, math.Floor(2*arms[i].Theta)/2), max(box.Max, math.Ceil(2*arms[i].Theta)/2)
	}
	return box
}

// testable reports whether there are enough unseen outcomes, and people with one, for a t test to mean anything.
func (r *Result) testable() bool {
	return r.Unseen != nil && r.Unseen.Gain.N >= 5 && r.Unseen.Outcomes >= 30
}

// DynamicsHelp reports whether the arms predict unseen rounds better than each
// person's shrunk rate, by a paired t test over people.
func (r *Result) DynamicsHelp() bool {
	return r.Dynamics != "none" && r.testable() && r.Unseen.Gain.Mean() > 0 && r.Unseen.Gain.P() < stats.Level
}
