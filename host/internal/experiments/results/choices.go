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

// choiceReader reads a record's choices, a round at a time.
type choiceReader struct {
	data    []byte
	arms    int // of the environment
	damaged bool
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

// round refills arms with those of the next round.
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

// EachChoice calls visit with the arms played in each round, from 1.
func EachChoice(s Series, r *Record, visit func(round int, arms []int)) error {
	reader := choiceReader{data: r.Choices, arms: s.Environment.Arms}
	var arms []int
	for round := 1; round <= len(r.Rewards); round++ {
		arms = reader.round(arms)
		if reader.damaged {
			return fmt.Errorf("%v, replication %d: its choices are %w", s, r.Replication, ErrDamaged)
		}
		visit(round, arms)
	}
	return nil
}

// FirstDifference returns the first round in which two runs' choices differ, or 0. The second may be the shorter.
func FirstDifference(s Series, a, b *Record) int {
	if bytes.HasPrefix(a.Choices, b.Choices) {
		return 0
	}
	readerA := choiceReader{data: a.Choices, arms: s.Environment.Arms}
	readerB := choiceReader{data: b.Choices, arms: s.Environment.Arms}
	var armsA, armsB []int
	for round := 1; round <= len(b.Rewards); round++ {
		armsA = readerA.round(armsA)
		armsB = readerB.round(armsB)
		if readerA.damaged || readerB.damaged || !slices.Equal(armsA, armsB) {
			return round
		}
	}
	return 0
}
