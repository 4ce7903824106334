package merge

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/host/internal/experiments/results"
)

// likeness is how alike two runs are, from the most to the least.
type likeness int

const (
	equal        likeness = iota
	lastDigits            // the same choices, and rewards that differ by no more than rounding
	otherChoice           // like that until a round in which they choose other arms
	otherRewards          // the same choices earn something else
)

// rounding is the most by which two ways of computing a reward differ, as a share of the run's greatest. A sum over
// millions of arms, each off in its 16th digit, stays well below it.
const rounding = 1e-10

func near(a, b, scale float64) bool { return math.Abs(a-b) <= rounding*math.Abs(scale) }

// compareRuns also returns the round in which the two part, if they do.
func compareRuns(s results.Series, a, b *results.Record) (likeness, int) {
	choiceRound := results.FirstDifference(s, a, b)
	scale := floats.Norm(a.ExpectedRewards, math.Inf(1))
	for i := range a.Rewards {
		round := i + 1
		sameExpected := near(a.ExpectedRewards[i], b.ExpectedRewards[i], scale)
		if round == choiceRound && (round > 1 || sameExpected) { // else they never had anything in common
			return otherChoice, round
		}
		if !sameExpected || !near(a.Rewards[i], b.Rewards[i], max(scale, math.Abs(a.Rewards[i]))) {
			return otherRewards, round
		}
	}
	if slices.Equal(a.ExpectedRewards, b.ExpectedRewards) && slices.Equal(a.Rewards, b.Rewards) {
		return equal, 0
	}
	return lastDigits, 0
}

// runs is a series where it is stored.
type runs struct {
	source *source
	series results.Series
}

// eachPair visits the merge's replications of two series, until visit returns false. A run that failed is nil.
func (j *joiner) eachPair(a, b runs, visit func(replication int, a, b *results.Record) bool) error {
	for replication := 1; replication <= j.manifest.Replications; replication++ {
		if err := j.ctx.Err(); err != nil {
			return err
		}
		if a.series.Stored(replication) != replication && b.series.Stored(replication) != replication {
			return nil // the first stands for all
		}
		recordA, _, err := a.source.Load(a.series, replication)
		if err != nil {
			return err
		}
		recordB, _, err := b.source.Load(b.series, replication)
		if err != nil {
			return err
		}
		if !visit(replication, recordA, recordB) {
			return nil
		}
	}
	return nil
}
