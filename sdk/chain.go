package sdk

import (
	"slices"

	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// Chain is an arm whose states are numbered from 0. It pays Rewards[action][state]
// and then moves to the state j with the chance Transitions[action][state][j], where
// action 0 is rest and 1 is play. Transitions is nil if the dynamics are hidden.
//
// A *Chain converts to a *markov.Arm, of the package cobrah/markov.
type Chain struct {
	Rewards     [2][]float64
	Transitions [2][][]float64
}

// Stateful is an [Environment] whose arms are chains. The SDK shows the policy
// every state under full feedback, and else only those in which arms are played.
type Stateful interface {
	// Chains returns what the policy may know of each arm. Arms that are alike
	// should share a *Chain, so that policies solve it once.
	Chains() []*Chain
	// States returns the state that each arm is in now.
	States() []int
}

// writeChains sends each distinct chain once.
func writeChains(chains []*Chain, firstStates []int) *pb.Chains {
	message := &pb.Chains{}
	numbers := map[*Chain]uint32{}
	for arm, chain := range chains {
		if _, sent := numbers[chain]; !sent {
			numbers[chain] = uint32(len(message.Sizes))
			appendChain(message, chain)
		}
		message.ChainOf = append(message.ChainOf, numbers[chain])
		message.FirstStates = append(message.FirstStates, uint32(firstStates[arm]))
	}
	return message
}

func appendChain(message *pb.Chains, chain *Chain) {
	message.Sizes = append(message.Sizes, uint32(len(chain.Rewards[0])))
	for action, rewards := range chain.Rewards {
		message.Rewards = append(message.Rewards, rewards...)
		for _, row := range chain.Transitions[action] {
			message.Transitions = append(message.Transitions, row...)
		}
	}
}

// readChains returns each arm's chain. Arms that share one in the message share a pointer.
func readChains(message *pb.Chains) (chains []*Chain) {
	rewards := message.GetRewards()
	transitions := message.GetTransitions()
	hidden := len(transitions) == 0
	distinct := make([]Chain, len(message.GetSizes()))
	for i, size := range message.GetSizes() {
		chain := &distinct[i]
		for action := range chain.Rewards {
			chain.Rewards[action] = slices.Clip(wire.Cut(&rewards, size))
			if hidden {
				continue
			}
			for range size {
				row := slices.Clip(wire.Cut(&transitions, size))
				chain.Transitions[action] = append(chain.Transitions[action], row)
			}
		}
	}
	for _, number := range message.GetChainOf() {
		chains = append(chains, &distinct[number])
	}
	return chains
}

// noteStates takes the run's part off a feedback's states.
func (r *Run) noteStates(states *[]uint32, played []int) {
	if len(*states) == 0 {
		return
	}
	if r.FullFeedback {
		r.States = wire.Ints(r.States, wire.Cut(states, uint32(r.Arms)))
		return
	}
	for i, state := range wire.Cut(states, uint32(len(played))) {
		r.States[played[i]] = int(state)
	}
}
