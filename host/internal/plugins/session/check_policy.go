package session

import (
	"math"
	"slices"

	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// choice checks a policy's answer to a turn in which some arms were unavailable, or none.
func (c *checker) choice(response *pb.PlayResponse, unavailable *pb.ArmSets) *Failure {
	if failure := c.plays(response.Chosen, "chose"); failure != nil {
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
	perRun := c.arms * (len(c.actions) - 1)
	if len(scores) != 0 && len(scores) != c.runs*perRun {
		return failf(Unknown, "gave %d scores for %d runs of %d arms; each run needs %d",
			len(scores), c.runs, c.arms, perRun)
	}
	if i := slices.IndexFunc(scores, math.IsNaN); i >= 0 {
		return failf(i/perRun, "gave NaN as the score of arm %d", i%c.arms)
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
	awayRest := unavailable.Arms
	read, kept := 0, 0
	for run, size := range chosen.Sizes {
		away := wire.Cut(&awayRest, unavailable.Sizes[run])
		for range size {
			if _, isAway := slices.BinarySearch(away, chosen.Arms[read]); isAway {
				chosen.Sizes[run]--
			} else {
				movePlay(chosen, read, kept)
				kept++
			}
			read++
		}
		if chosen.Sizes[run] < size {
			runs = append(runs, run)
		}
	}
	chosen.Arms = chosen.Arms[:kept]
	chosen.Actions = chosen.Actions[:min(kept, len(chosen.Actions))]
	return runs
}

func movePlay(sets *pb.ArmSets, from, to int) {
	sets.Arms[to] = sets.Arms[from]
	if len(sets.Actions) > 0 {
		sets.Actions[to] = sets.Actions[from]
	}
}
