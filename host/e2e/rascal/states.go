package main

import (
	"cobrah/internal/topk"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// followStates reads chains of one size straight from the protocol, for the SDKs to be compared with.
// It plays the arms with the best chance of state 0 after a play, less the reward at rest.
func followStates(start *pb.PolicyStart, feedback *pb.Feedback) *pb.PlayResponse {
	response, seen, played := &pb.PlayResponse{Chosen: &pb.ArmSets{}}, feedback.GetStates(), feedback.GetPlayed().GetArms()
	for i, run := range start.Runs {
		c := run.Knowledge.Chains
		if feedback != nil && start.Setting.FullFeedback {
			c.FirstStates = wire.Cut(&seen, start.Setting.Arms)
		} else if feedback != nil {
			for _, arm := range wire.Cut(&played, feedback.Played.Sizes[i]) {
				c.FirstStates[arm] = wire.Cut(&seen, 1)[0]
			}
		}
		var scores []float64
		for arm, state := range c.FirstStates {
			n, chain := c.Sizes[0], c.ChainOf[arm]
			scores = append(scores, c.Transitions[((2*chain+1)*n+state)*n]-c.Rewards[2*chain*n+state])
		}
		wire.Add(response.Chosen, new(topk.Selector).Select(scores, int(start.Budget), nil))
	}
	return response
}
