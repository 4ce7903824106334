package sdk

import (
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

// ActionChain is a [Chain] with any number of actions, numbered as in [Run.Actions].
//
// An *ActionChain converts to a *markov.ActionArm.
type ActionChain struct {
	Rewards     [][]float64
	Transitions [][][]float64
}

// ActionStateful is [Stateful] for an environment with several kinds of play.
type ActionStateful interface {
	ActionChains() []*ActionChain
	States() []int
}

// hasStates is what Stateful and ActionStateful share.
type hasStates interface{ States() []int }

// statesOf returns nil for an environment whose arms are not chains.
func statesOf(environment Environment) hasStates {
	switch environment.(type) {
	case ActionStateful, Stateful:
		return environment.(hasStates)
	}
	return nil
}

// chainsOf returns the chains of an environment for a policy, or nil if it has none.
func chainsOf(environment Environment) *pb.Chains {
	switch stateful := environment.(type) {
	case ActionStateful:
		return writeChains(stateful.ActionChains(), stateful.States(), func(c *ActionChain) ActionChain { return *c })
	case Stateful:
		return writeChains(stateful.Chains(), stateful.States(), (*Chain).general)
	}
	return nil
}

func (c *Chain) general() ActionChain {
	return ActionChain{Rewards: c.Rewards[:], Transitions: c.Transitions[:]}
}

// writeChains sends each distinct chain once.
func writeChains[C comparable](chains []C, firstStates []int, general func(C) ActionChain) *pb.Chains {
	message := &pb.Chains{}
	numbers := map[C]uint32{}
	for arm, chain := range chains {
		if _, sent := numbers[chain]; !sent {
			numbers[chain] = uint32(len(message.Sizes))
			wire.AppendChain(message, wire.Chain(general(chain)))
		}
		message.ChainOf = append(message.ChainOf, numbers[chain])
		message.FirstStates = append(message.FirstStates, uint32(firstStates[arm]))
	}
	return message
}

// readChains returns each arm's chain, in both forms if there is one kind of play.
// Arms that share one in the message share a pointer.
func readChains(message *pb.Chains, actions int) (chains []*Chain, actionChains []*ActionChain) {
	distinct := wire.Chains(message, actions)
	for _, number := range message.GetChainOf() {
		actionChains = append(actionChains, (*ActionChain)(&distinct[number]))
	}
	if actions != len(Chain{}.Rewards) {
		return nil, actionChains
	}

	ofOnePlay := make([]Chain, len(distinct))
	for i, chain := range distinct {
		copy(ofOnePlay[i].Rewards[:], chain.Rewards)
		copy(ofOnePlay[i].Transitions[:], chain.Transitions)
	}
	for _, number := range message.GetChainOf() {
		chains = append(chains, &ofOnePlay[number])
	}
	return chains, actionChains
}

// noteStates takes the run's part off a feedback's states, and updates the run's States with it.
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
