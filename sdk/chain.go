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

func writeChains(chains []*Chain, first []int) *pb.Chains {
	message, numbers := &pb.Chains{}, map[*Chain]uint32{}
	for arm, chain := range chains {
		number, known := numbers[chain]
		if !known {
			number, numbers[chain] = uint32(len(numbers)), uint32(len(numbers))
			message.Sizes = append(message.Sizes, uint32(len(chain.Rewards[0])))
			for action, rows := range chain.Transitions {
				message.Rewards = append(message.Rewards, chain.Rewards[action]...)
				for _, row := range rows {
					message.Transitions = append(message.Transitions, row...)
				}
			}
		}
		message.ChainOf, message.FirstStates = append(message.ChainOf, number), append(message.FirstStates, uint32(first[arm]))
	}
	return message
}

func readChains(message *pb.Chains) (chains []*Chain) {
	distinct, rewards, transitions := make([]Chain, len(message.GetSizes())), message.GetRewards(), message.GetTransitions()
	for i, size := range message.GetSizes() {
		for action := range 2 {
			distinct[i].Rewards[action] = slices.Clip(wire.Cut(&rewards, size))
			for row := uint32(0); row < size && len(transitions) > 0; row++ {
				distinct[i].Transitions[action] = append(distinct[i].Transitions[action], slices.Clip(wire.Cut(&transitions, size)))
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
	switch {
	case len(*states) == 0:
	case r.FullFeedback:
		r.States = wire.Ints(r.States, wire.Cut(states, uint32(r.Arms)))
	default:
		for i, state := range wire.Cut(states, uint32(len(played))) {
			r.States[played[i]] = int(state)
		}
	}
}
