package session

import (
	"google.golang.org/protobuf/proto"

	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// narrowStart returns the start of the problem that has one of the kinds of play alone, at cost 1,
// and as many plays as the budget buys.
func narrowStart(start *pb.PolicyStart, action int) *pb.PolicyStart {
	setting := start.Setting
	if len(setting.Actions) == 0 {
		return start
	}
	narrow := &pb.PolicyStart{
		Options: start.Options,
		Setting: proto.CloneOf(setting),
		Budget:  min(start.Budget/setting.Actions[action].Cost, setting.Arms),
		Horizon: start.Horizon,
	}
	narrow.Setting.Actions = nil
	for _, run := range start.Runs {
		known := &pb.Knowledge{
			Model:     run.Knowledge.GetModel(),
			Objective: run.Knowledge.GetObjective(),
			Chains:    narrowChains(run.Knowledge.GetChains(), len(setting.Actions), action),
			Features:  run.Knowledge.GetFeatures(),
		}
		narrow.Runs = append(narrow.Runs, &pb.PolicyRun{Seed: run.Seed, Knowledge: known, Joined: run.Joined})
	}
	return narrow
}

// narrowChains keeps rest and one other of the chains' actions.
func narrowChains(chains *pb.Chains, actions, action int) *pb.Chains {
	if chains == nil {
		return nil
	}
	narrow := &pb.Chains{Sizes: chains.Sizes, ChainOf: chains.ChainOf, FirstStates: chains.FirstStates}
	rewardsRest, transitionsRest := chains.Rewards, chains.Transitions
	hidden := len(chains.Transitions) == 0
	for _, size := range chains.Sizes {
		for number := range actions {
			rewards := wire.Cut(&rewardsRest, size)
			var transitions []float64
			if !hidden {
				transitions = wire.Cut(&transitionsRest, size*size)
			}
			if number == 0 || number == action {
				narrow.Rewards = append(narrow.Rewards, rewards...)
				narrow.Transitions = append(narrow.Transitions, transitions...)
			}
		}
	}
	return narrow
}

// withoutActions leaves the feedback that it is given as it is.
func withoutActions(f *pb.Feedback) *pb.Feedback {
	played := &pb.ArmSets{Sizes: f.Played.Sizes, Arms: f.Played.Arms}
	return &pb.Feedback{Played: played, Observed: f.Observed, Outcomes: f.Outcomes, States: f.States}
}
