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
	place, all := fault.Place{File: log.Path}, people(log, settings.Feedback)
	kept := log.Rounds - settings.Holdout
	seen := upTo(all, kept)
	if outcomes, _ := tally(all, 0); outcomes == 0 {
		return nil, place.Errorf("there is no outcome to fit, under %s feedback", settings.Feedback)
	}
	if outcomes, _ := tally(seen, 0); outcomes == 0 || settings.Holdout < 0 {
		return nil, place.Errorf("--holdout %d leaves no outcome to fit in its %d periods", settings.Holdout, log.Rounds)
	}
	if outcomes, _ := tally(all, kept); outcomes == 0 && settings.Holdout > 0 {
		return nil, place.Errorf("--holdout %d keeps back no outcome to test on", settings.Holdout)
	}
	r := &Result{Settings: settings, Rounds: log.Rounds, Later: cmp.Or(settings.Holdout, checkRounds(log.Rounds))}
	split := log.Rounds - r.Later
	early := upTo(all, split)
	before, _ := tally(early, 0)
	after, _ := tally(all, split)
	fits := 1.0
	if settings.Holdout == 0 && before > 0 && after > 0 {
		fits = 2
	}
	w := worker{ctx, func(share float64) { tick(share / fits) }}
	r.Cohort.Arms, r.Dynamics = settings.fit(w, seen, kept)
	r.Seen = score(r.Cohort.Arms, seen, seen, 0)
	if settings.Holdout > 0 {
		r.Unseen = score(r.Cohort.Arms, seen, all, kept)
	} else if fits == 2 {
		arms, _ := settings.fit(w, early, split)
		r.Unseen = score(arms, early, all, split)
	}
	r.Box = box(r.Cohort.Arms)
	for i, p := range log.People {
		r.Cohort.IDs, r.Cohort.Arms[i].ThetaBox = append(r.Cohort.IDs, p.ID), r.Box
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

// DynamicsHelp reports whether the arms predict unseen rounds better than each
// person's shrunk rate, by a paired t test over people.
func (r *Result) DynamicsHelp() bool {
	return r.Dynamics != "none" && r.Unseen != nil && r.Unseen.Gain.Mean() > 0 && r.Unseen.Gain.P() < stats.Level
}
