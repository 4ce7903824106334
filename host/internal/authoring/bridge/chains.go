package bridge

import (
	"errors"
	"fmt"

	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// givenChain is a chain in an environment's answer to start.
type givenChain struct {
	Rewards     list[list[number]]
	Transitions list[list[list[number]]]
}

// readChains reads a chain for each arm, or one for all. Arms whose chains are equal share one in the message, so
// that a policy solves it once. The host checks the numbers.
func (p *problem) readChains(given list[strict[givenChain]], firstStates []int) (*pb.Chains, error) {
	switch {
	case p.States == 0 && given == nil:
		return nil, nil
	case p.States == 0:
		return nil, errors.New("the answer to start has chains, so that to inspect needs `states`, the most of any arm")
	case len(given) != 1 && len(given) != p.shape.arms:
		return nil, fmt.Errorf("the answer to start has %d chains; give one for each of the %d arms, or one for all",
			len(given), p.Arms)
	}

	message := &pb.Chains{ChainOf: make([]uint32, p.Arms), FirstStates: appendInts(nil, firstStates)}
	numbers := map[string]uint32{} // by a chain's text
	for arm, own := range given {
		text := fmt.Sprint(own.value)
		if _, sent := numbers[text]; !sent {
			chain, err := p.readChain(own.value)
			if err != nil {
				return nil, fmt.Errorf("in chain %d of %d, %w", arm+1, len(given), err)
			}
			numbers[text] = uint32(len(message.Sizes))
			wire.AppendChain(message, chain)
		}
		message.ChainOf[arm] = numbers[text]
	}
	return message, nil
}

// readChain checks a chain's dimensions, which the message does not keep.
func (p *problem) readChain(given givenChain) (chain wire.Chain, err error) {
	actions := len(p.shape.actions)
	if len(given.Rewards) != actions || given.Transitions != nil && len(given.Transitions) != actions {
		return chain, fmt.Errorf("rewards and any transitions need an array for each action: %s", p.shape.listActions())
	}
	states := len(given.Rewards[0])
	if states > int(p.States) {
		return chain, fmt.Errorf("there are %d states, but the answer to inspect allows %d", states, p.States)
	}

	chain.Rewards, err = readMatrix("rewards", given.Rewards, actions, states)
	if err != nil {
		return chain, err
	}
	for action, rows := range given.Transitions {
		matrix, err := readMatrix("the transitions of "+p.shape.actions[action].Name, rows, states, states)
		if err != nil {
			return chain, err
		}
		chain.Transitions = append(chain.Transitions, matrix)
	}
	return chain, nil
}

func readMatrix(name string, given list[list[number]], rows, states int) (matrix [][]float64, err error) {
	if len(given) != rows {
		return nil, fmt.Errorf("%s have %d rows for %d states", name, len(given), rows)
	}
	for i, row := range given {
		if len(row) != states {
			return nil, fmt.Errorf("row %d of %s has %d values for %d states", i+1, name, len(row), states)
		}
		matrix = append(matrix, floats(row))
	}
	return matrix, nil
}
