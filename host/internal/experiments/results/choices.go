package results

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
)

// AppendChoice adds a round's arms, in rising order, to a record's choices: their
// number and then the gaps between them, each as a varint.
func AppendChoice(choices []byte, arms []uint32) []byte {
	choices = binary.AppendUvarint(choices, uint64(len(arms)))
	last := uint32(0)
	for _, arm := range arms {
		choices = binary.AppendUvarint(choices, uint64(arm-last))
		last = arm
	}
	return choices
}

// AppendActions adds the actions of a round's arms, if they carry any, to a record's.
func AppendActions(all []byte, actions []uint32) []byte {
	for _, action := range actions {
		all = append(all, byte(action))
	}
	return all
}

// choiceReader reads a record's choices, a round at a time.
type choiceReader struct {
	data       []byte
	actions    []byte
	arms       int // the number that the environment has
	lastAction int // the highest number of an action
	damaged    bool
}

func newChoiceReader(s Series, r *Record) choiceReader {
	e := s.Environment
	return choiceReader{data: r.Choices, actions: r.Actions, arms: e.Arms, lastAction: e.Kinds()}
}

// number reads a count or a gap, neither of which can be above the number of arms.
func (r *choiceReader) number() int {
	const oneByte = 1 << 7 // nearly all numbers are below it
	if len(r.data) > 0 && r.data[0] < oneByte {
		value := r.data[0]
		r.data = r.data[1:]
		return int(value)
	}
	value, size := binary.Uvarint(r.data)
	if size <= 0 || value > uint64(r.arms) {
		r.damaged = true
		return 0
	}
	r.data = r.data[size:]
	return int(value)
}

// round refills the slice with the arms that were played in the next round.
func (r *choiceReader) round(arms []int) []int {
	arms = arms[:0]
	arm := 0
	for count := r.number(); count > 0 && !r.damaged; count-- {
		arm += r.number()
		arms = append(arms, arm)
	}
	if arm >= r.arms {
		r.damaged = true
	}
	return arms
}

// actionsOf returns the actions of a round that has count plays. It returns nil if the problem has only one play.
func (r *choiceReader) actionsOf(count int) []byte {
	if r.lastAction == 1 || count == 0 {
		return nil
	}
	if count > len(r.actions) {
		r.damaged = true
		return nil
	}
	actions := r.actions[:count]
	r.actions = r.actions[count:]
	if slices.Min(actions) < 1 || int(slices.Max(actions)) > r.lastAction {
		r.damaged = true
	}
	return actions
}

// EachPlay calls visit with the arms played in each round, from 1, and their actions.
// Those are nil where there is one kind of play.
func EachPlay(s Series, r *Record, visit func(round int, arms []int, actions []byte)) error {
	reader := newChoiceReader(s, r)
	var arms []int
	for round := 1; round <= len(r.Rewards); round++ {
		arms = reader.round(arms)
		actions := reader.actionsOf(len(arms))
		if reader.damaged {
			return fmt.Errorf("%v, replication %d: its choices are %w", s, r.Replication, ErrDamaged)
		}
		visit(round, arms, actions)
	}
	return nil
}

// EachChoice is EachPlay without the actions.
func EachChoice(s Series, r *Record, visit func(round int, arms []int)) error {
	return EachPlay(s, r, func(round int, arms []int, _ []byte) { visit(round, arms) })
}

// FirstDifference returns the first round in which two runs' choices differ, or 0. The second may be the shorter.
func FirstDifference(s Series, a, b *Record) int {
	if bytes.HasPrefix(a.Choices, b.Choices) && bytes.HasPrefix(a.Actions, b.Actions) {
		return 0
	}
	readerA := newChoiceReader(s, a)
	readerB := newChoiceReader(s, b)
	var armsA, armsB []int
	for round := 1; round <= len(b.Rewards); round++ {
		armsA = readerA.round(armsA)
		armsB = readerB.round(armsB)
		sameActions := bytes.Equal(readerA.actionsOf(len(armsA)), readerB.actionsOf(len(armsB)))
		if readerA.damaged || readerB.damaged || !slices.Equal(armsA, armsB) || !sameActions {
			return round
		}
	}
	return 0
}
