package session

import (
	"math"
	"slices"

	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// choice checks a policy's answer to a turn in which it was told of some unavailable arms, or of none.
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
