package session

import (
	"math"
	"slices"

	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// choice checks a policy's answer to a turn in which some arms were unavailable, or none.
func (c *checker) choice(response *pb.PlayResponse, unavailable *pb.ArmSets) *Failure {
	if failure := c.sets(response.Chosen, c.budget, "chose"); failure != nil {
		return failure
	}
	if failure := c.scores(response.Scores); failure != nil {
		return failure
	}
	if run, arm, found := firstShared(response.Chosen, unavailable); found {
		return failf(run, "chose arm %d, which is unavailable, though it says that it heeds a roster", arm)
	}
	return c.metrics(response.Metrics)
}

func (c *checker) scores(scores []float64) *Failure {
	if len(scores) != 0 && len(scores) != c.runs*c.arms {
		return failf(Unknown, "gave %d scores for %d runs of %d arms", len(scores), c.runs, c.arms)
	}
	if i := slices.IndexFunc(scores, math.IsNaN); i >= 0 {
		return failf(i/c.arms, "gave NaN as the score of arm %d", i%c.arms)
	}
	return nil
}

// firstShared finds an arm that a run has both chosen and barred. The barred sets are in rising order, or nil.
func firstShared(chosen, barred *pb.ArmSets) (run int, arm uint32, found bool) {
	chosenRest, barredRest := chosen.Arms, barred.GetArms()
	for run, size := range barred.GetSizes() {
		ownBarred := wire.Cut(&barredRest, size)
		for _, arm := range wire.Cut(&chosenRest, chosen.Sizes[run]) {
			if _, found := slices.BinarySearch(ownBarred, arm); found {
				return run, arm, true
			}
		}
	}
	return 0, 0, false
}

// Strike takes the unavailable arms, which may be nil, out of sets that have been checked. It returns the runs
// that lose any.
func Strike(chosen, unavailable *pb.ArmSets) (runs []int) {
	if unavailable == nil {
		return nil
	}
	chosenRest, awayRest := chosen.Arms, unavailable.Arms
	kept := chosen.Arms[:0]
	for run, size := range chosen.Sizes {
		away := wire.Cut(&awayRest, unavailable.Sizes[run])
		for _, arm := range wire.Cut(&chosenRest, size) {
			if _, isAway := slices.BinarySearch(away, arm); isAway {
				chosen.Sizes[run]--
			} else {
				kept = append(kept, arm)
			}
		}
		if chosen.Sizes[run] < size {
			runs = append(runs, run)
		}
	}
	chosen.Arms = kept
	return runs
}
