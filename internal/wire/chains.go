package wire

import (
	"slices"

	pb "cobrah/proto/cobrah/v1"
)

// Chain is one of a message's chains. A *Chain converts to an *sdk.ActionChain and to a *markov.ActionArm.
type Chain struct {
	Rewards     [][]float64   // by action and state
	Transitions [][][]float64 // by action, state and next state; nil if the dynamics are hidden
}

// Chains returns the distinct chains of a message, whose numbers they share. Rest counts among the actions.
func Chains(message *pb.Chains, actions int) []Chain {
	rewards := message.GetRewards()
	transitions := message.GetTransitions()
	hidden := len(transitions) == 0
	distinct := make([]Chain, len(message.GetSizes()))
	for i, size := range message.GetSizes() {
		chain := &distinct[i]
		chain.Rewards = cutRows(&rewards, actions, size)
		if hidden {
			continue
		}
		for range actions {
			chain.Transitions = append(chain.Transitions, cutRows(&transitions, int(size), size))
		}
	}
	return distinct
}

// cutRows takes a matrix off *rest.
func cutRows(rest *[]float64, rows int, columns uint32) [][]float64 {
	matrix := make([][]float64, rows)
	for i := range matrix {
		matrix[i] = slices.Clip(Cut(rest, columns))
	}
	return matrix
}

// AppendChain adds a chain to those of a message.
func AppendChain(message *pb.Chains, chain Chain) {
	message.Sizes = append(message.Sizes, uint32(len(chain.Rewards[0])))
	for _, rewards := range chain.Rewards {
		message.Rewards = append(message.Rewards, rewards...)
	}
	for _, rows := range chain.Transitions {
		for _, row := range rows {
			message.Transitions = append(message.Transitions, row...)
		}
	}
}
