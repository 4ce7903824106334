package session

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/internal/limit"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// chains checks the chains of one run.
func (s *shape) chains(c *pb.Chains, run int) *Failure {
	var rewards, chances int
	for _, size := range c.Sizes {
		if size < 1 || size > limit.States {
			return failf(run, "gave a chain of %d states; it must have from 1 to %d", size, limit.States)
		}
		rewards, chances = rewards+2*int(size), chances+2*int(size*size)
	}
	if len(c.Rewards) != rewards || slices.ContainsFunc(c.Rewards, notFinite) || len(c.Transitions) != chances && len(c.Transitions) > 0 {
		return failf(run, "gave chains with %d rewards and %d chances; their sizes need %d finite rewards, and %d chances or none", len(c.Rewards), len(c.Transitions), rewards, chances)
	}
	for i, rest := 0, c.Transitions; len(rest) > 0; i++ {
		for range 2 * c.Sizes[i] {
			if row := wire.Cut(&rest, c.Sizes[i]); !(math.Abs(floats.Sum(row)-1) < 1e-6) || floats.Min(row) < 0 {
				return failf(run, "gave chain %d a row of chances that are negative or sum to %v", i, floats.Sum(row))
			}
		}
	}
	if len(c.ChainOf) != s.arms || len(c.FirstStates) != s.arms || int(slices.Max(c.ChainOf)) >= len(c.Sizes) {
		return failf(run, "did not give each of the %d arms one of its chains and a first state", s.arms)
	}
	return statesInRange(c, run, c.FirstStates, nil)
}

// statesInRange checks the states of the given arms, or with nil of all.
func statesInRange(c *pb.Chains, run int, states, arms []uint32) *Failure {
	for arm, state := range states {
		if arms != nil {
			arm = int(arms[arm])
		}
		if size := c.Sizes[c.ChainOf[arm]]; state >= size {
			return failf(run, "put arm %d in state %d, but its states are numbered 0 to %d", arm, state, size-1)
		}
	}
	return nil
}

// states checks that a feedback shows just the states that a policy may see.
func (s *shape) states(f *pb.Feedback, knowledge []*pb.Knowledge, full bool) *Failure {
	rest, played := f.States, f.Played.Arms
	for run, k := range knowledge {
		arms := wire.Cut(&played, f.Played.Sizes[run])
		count := len(arms)
		if k.GetChains() == nil {
			continue
		} else if full {
			arms, count = nil, s.arms
		}
		if count > len(rest) {
			return failf(Unknown, "gave too few states: one for each arm with full feedback, and else one for each played arm")
		}
		if failure := statesInRange(k.Chains, run, wire.Cut(&rest, uint32(count)), arms); failure != nil {
			return failure
		}
	}
	if len(rest) > 0 {
		return failf(Unknown, "gave %d states more than a policy may see", len(rest))
	}
	return nil
}
