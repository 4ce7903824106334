package fit

import (
	"cobrah/host/internal/cohort/fit/internal/periods"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/formats/armsfile"
	"cobrah/internal/formats/markovfile"
	"cobrah/internal/stats"
)

// The least that a t test needs to mean anything, by the usual rules of thumb.
const (
	leastTestPeople   = 5
	leastTestOutcomes = 30
)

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
	// WithTrend is on the same outcomes as Unseen, and nil with it.
	WithTrend *TrendScore

	// Periods is the range of the periods' terms, in logits. It is nil if the fit needed none.
	Periods *armsfile.Range

	// These are the two ways in which plays cannot be told from periods. See [Result.Warnings].
	playedTogether, likeTrend bool
}

func (r *Result) setPeriods(terms *periods.Terms) {
	if !terms.Flat() {
		lowest, highest := terms.Range()
		r.Periods = &armsfile.Range{Min: lowest, Max: highest}
	}
}

// Table returns the rows of the arms' table, whose kind is [Settings.Kind].
func (r *Result) Table() [][]string { return append(r.Cohort.Rows(), markovfile.Rows(r.Chains)...) }

// testable reports whether there are enough unseen outcomes, and people with one, for a t test.
func (r *Result) testable() bool {
	return r.Unseen != nil && r.Unseen.Gain.N >= leastTestPeople && r.Unseen.Outcomes >= leastTestOutcomes
}

// DynamicsHelp reports whether the arms predict unseen rounds better than each person's shrunk rate, when both are
// told how each period went. Arms that were fitted without the periods must also do so untold.
func (r *Result) DynamicsHelp() bool {
	if r.Dynamics == "none" || !r.testable() {
		return false
	}
	if r.Periods == nil && !clearlyPositive(r.Unseen.Gain) {
		return false
	}
	return clearlyPositive(r.WithTrend.Gain)
}

// clearlyPositive is a paired t test over people.
func clearlyPositive(gain stats.Sample) bool { return gain.Mean() > 0 && gain.P() < stats.Level }
