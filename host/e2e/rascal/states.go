package main

import (
	"cobrah/internal/topk"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// followStates reads chains of one size straight from the protocol, for the SDKs to be compared with.
// It plays the arms with the best probability of state 0 after a play, less the reward at rest.
func followStates(start *pb.PolicyStart, feedback *pb.Feedback) *pb.PlayResponse {
	if feedback != nil {
		noteStates(start, feedback)
	}
	response := &pb.PlayResponse{Chosen: &pb.ArmSets{}}
	for _, run := range start.Runs {
		var selector topk.Selector
		wire.Add(response.Chosen, selector.Select(scoreStates(run.Knowledge.Chains), int(start.Budget), nil))
	}
	return response
}

// noteStates keeps each arm's last known state in place of its first.
func noteStates(start *pb.PolicyStart, feedback *pb.Feedback) {
	seen := feedback.GetStates()
	played := feedback.GetPlayed().GetArms()
	for i, run := range start.Runs {
		chains := run.Knowledge.Chains
		if start.Setting.FullFeedback {
			chains.FirstStates = wire.Cut(&seen, start.Setting.Arms)
			continue
		}
		for _, arm := range wire.Cut(&played, feedback.Played.Sizes[i]) {
			chains.FirstStates[arm] = wire.Cut(&seen, 1)[0]
		}
	}
}

// scoreStates relies on the order of the protocol's lists: by chain, then action, then state, then next state.
func scoreStates(chains *pb.Chains) []float64 {
	const actions, rest, play = 2, 0, 1
	size := chains.Sizes[0]
	var scores []float64
	for arm, state := range chains.FirstStates {
		chain := chains.ChainOf[arm]
		restRow := (actions*chain+rest)*size + state
		playRow := (actions*chain+play)*size + state
		scores = append(scores, chains.Transitions[playRow*size]-chains.Rewards[restRow])
	}
	return scores
}
