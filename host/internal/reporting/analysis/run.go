package analysis

import (
	"math"
	"slices"

	"cobrah/host/internal/experiments/measure"
	"cobrah/host/internal/experiments/results"
)

// Run is all that a measure may read of one finished run of a policy.
type Run struct {
	Problem     *Problem
	Replication int // from 1
	Record      *results.Record
	total       float64         // of its expected rewards
	packed      *results.Packed // nil unless the run is from a pack; it then has none of the fields below but references

	// A round's expected reward comes from the probabilities of its outcomes, and its realised reward from the outcomes
	// that were drawn.
	expected, realised cumulative
	references

	// For each arm, the number of rounds in which it was played, and its longest run of rounds without a play.
	// decodeChoices sets them.
	plays, waits []float64
	ownPlays     int // the number of plays after the problem's history
}

// references are what a run is measured against, with the same arms and luck.
type references struct {
	// oracle has the oracle's total expected reward at each of the problem's Rounds, or NaN where a pack lacks it.
	// It is nil if there is no oracle.
	oracle []float64
	bound  float64 // the reward a round that no policy can pass in expectation, or NaN
	rest   float64 // the expected reward a round when no arm is played, or NaN
}

func (r references) oracleTotal() float64 { return r.oracle[len(r.oracle)-1] }

func newRun(problem *Problem, series results.Series, replication int, record *results.Record, against references) *Run {
	run := &Run{Problem: problem, Replication: replication, Record: record, packed: series.Packed, references: against}
	if run.packed != nil {
		run.total = results.OutlineOf(series, record).Total
		return run
	}
	run.expected = accumulate(record.ExpectedRewards)
	run.realised = accumulate(record.Rewards)
	run.total = run.expected[run.horizon()]
	return run
}

func (r *Run) horizon() int { return r.Problem.Environment.Horizon }

// decodeChoices counts each arm's plays and waits. It shows each round's plays to visit too, unless that is nil.
// The wait before an arm's first play and the wait after its last count like any other.
func (r *Run) decodeChoices(series results.Series, visit func(round int, played []int, actions []byte)) error {
	arms := make([]struct{ plays, lastRound, longestWait int }, r.Problem.Environment.Arms)
	err := results.EachPlay(series, r.Record, func(round int, played []int, actions []byte) {
		for _, i := range played {
			arm := &arms[i]
			arm.plays++
			arm.longestWait = max(arm.longestWait, round-arm.lastRound-1)
			arm.lastRound = round
		}
		if round > r.Problem.Environment.HistoryRounds() {
			r.ownPlays += len(played)
		}
		if visit != nil {
			visit(round, played, actions)
		}
	})

	r.plays = make([]float64, len(arms))
	r.waits = make([]float64, len(arms))
	for i, arm := range arms {
		r.plays[i] = float64(arm.plays)
		r.waits[i] = float64(max(arm.longestWait, r.horizon()-arm.lastRound))
	}
	return err
}

// byRound returns a source's value in each round, which is NaN where a plugin reported none, and the running totals of
// the values that there are.
func (r *Run) byRound(source string) (values []float64, totals cumulative) {
	switch source {
	case measure.Reward:
		return r.Record.ExpectedRewards, r.expected
	case measure.RealisedReward:
		return r.Record.Rewards, r.realised
	}
	for _, curve := range r.Record.Curves {
		if curve.Name == source {
			values = curve.Values
		}
	}
	return values, accumulate(withoutGaps(values))
}

// withoutGaps returns a copy of some values that lacks those which are NaN.
func withoutGaps(values []float64) []float64 {
	return slices.DeleteFunc(slices.Clone(values), math.IsNaN)
}

// byArm returns a source's value for each arm, as totals that are yet to be divided by the divisor. Totals are mostly
// whole numbers, whose sums are exact, so runs that are equal in a measure get exactly the same value of it.
func (r *Run) byArm(source string) (totals []float64, divisor float64, err error) {
	switch source {
	case measure.Plays:
		return r.plays, float64(r.horizon()), nil
	case measure.Wait:
		return r.waits, 1, nil
	}
	totals, err = results.OutcomeTotals(r.Record)
	return totals, float64(r.horizon()), err
}

// cumulative holds at index t the total reward of rounds 1 to t, and so 0 at index 0.
type cumulative []float64

func accumulate(rewards []float64) cumulative { return results.RunningTotals(rewards) }

// mean returns the mean reward of the rounds after `after`, up to and including `last`. Rounds before the first do not
// count.
func (c cumulative) mean(after, last int) float64 {
	after = max(after, 0)
	return (c[last] - c[after]) / float64(last-after)
}
