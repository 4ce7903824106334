package session

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/internal/limit"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// rowSumTolerance passes chances that were computed in single precision.
const rowSumTolerance = 1e-6

// chains checks the chains of one run.
func (c *checker) chains(chains *pb.Chains, run int) *Failure {
	actions := len(c.actions)
	var rewards, chances int
	for _, size := range chains.Sizes {
		if size < 1 || size > limit.States {
			return failf(run, "gave a chain of %d states; it must have from 1 to %d", size, limit.States)
		}
		rewards += actions * int(size)
		chances += actions * int(size*size)
	}
	hidden := len(chains.Transitions) == 0
	soundRewards := len(chains.Rewards) == rewards && !slices.ContainsFunc(chains.Rewards, notFinite)
	if !soundRewards || !hidden && len(chains.Transitions) != chances {
		return failf(run, "gave chains with %d rewards and %d chances; "+
			"their sizes need %d finite rewards, and %d chances or none",
			len(chains.Rewards), len(chains.Transitions), rewards, chances)
	}
	if !hidden {
		if failure := checkTransitions(chains, actions, run); failure != nil {
			return failure
		}
	}

	oneForEachArm := len(chains.ChainOf) == c.arms && len(chains.FirstStates) == c.arms
	if !oneForEachArm || int(slices.Max(chains.ChainOf)) >= len(chains.Sizes) {
		return failf(run, "did not give each of the %d arms one of its chains and a first state", c.arms)
	}
	for arm, state := range chains.FirstStates {
		if failure := checkState(chains, run, arm, state); failure != nil {
			return failure
		}
	}
	return nil
}

func checkTransitions(chains *pb.Chains, actions, run int) *Failure {
	rest := chains.Transitions
	for chain, size := range chains.Sizes {
		for range actions * int(size) {
			row := wire.Cut(&rest, size)
			sum := floats.Sum(row)
			if math.IsNaN(sum) || math.Abs(sum-1) >= rowSumTolerance || floats.Min(row) < 0 {
				return failf(run, "gave chain %d a row of chances that are negative or sum to %v", chain, sum)
			}
		}
	}
	return nil
}

func checkState(chains *pb.Chains, run, arm int, state uint32) *Failure {
	if size := chains.Sizes[chains.ChainOf[arm]]; state >= size {
		return failf(run, "put arm %d in state %d, but its states are numbered 0 to %d", arm, state, size-1)
	}
	return nil
}

// states checks that a feedback shows just the states that a policy may see.
func (c *checker) states(f *pb.Feedback, knowledge []*pb.Knowledge) *Failure {
	statesRest, playedRest := f.States, f.Played.Arms
	for run, known := range knowledge {
		played := wire.Cut(&playedRest, f.Played.Sizes[run])
		if known.GetChains() == nil {
			continue
		}
		count := len(played)
		if c.fullFeedback {
			count = c.arms
		}
		if count > len(statesRest) {
			return failf(Unknown, "gave too few states: "+
				"one for each arm with full feedback, and else one for each played arm")
		}
		for i, state := range wire.Cut(&statesRest, uint32(count)) {
			arm := i
			if !c.fullFeedback {
				arm = int(played[i])
			}
			if failure := checkState(known.Chains, run, arm, state); failure != nil {
				return failure
			}
		}
	}
	if len(statesRest) > 0 {
		return failf(Unknown, "gave %d states more than a policy may see", len(statesRest))
	}
	return nil
}
