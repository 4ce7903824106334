package results

import (
	"bytes"
	"encoding/binary"
	"fmt"
)

// AppendChoice adds a round's arms, in rising order, to a record's choices.
func AppendChoice(choices []byte, arms []uint32) []byte {
	choices = binary.AppendUvarint(choices, uint64(len(arms)))
	last := uint32(0)
	for _, arm := range arms {
		choices, last = binary.AppendUvarint(choices, uint64(arm-last)), arm
	}
	return choices
}

// EachChoice calls visit with the arms played in each round, from 1.
func EachChoice(s Series, r *Record, visit func(round int, arms []int)) error {
	data, sound := r.Choices, true
	next := func() int {
		if len(data) > 0 && data[0] < 0x80 {
			value := data[0]
			data = data[1:]
			return int(value)
		}
		value, n := binary.Uvarint(data)
		data, sound = data[max(n, 0):], sound && n > 0 && value <= uint64(s.Environment.Arms)
		return int(value)
	}
	var arms []int
	for round := 1; round <= len(r.Rewards); round++ {
		arm := 0
		arms = arms[:0]
		for count := next(); count > 0 && sound; count-- {
			arm += next()
			arms = append(arms, arm)
		}
		if !sound || arm >= s.Environment.Arms {
			return fmt.Errorf("%v, replication %d: its choices are %w", s, r.Replication, ErrDamaged)
		}
		visit(round, arms)
	}
	return nil
}

// FirstDifference returns the first round in which two runs' choices differ, or 0. The second may be the shorter.
func FirstDifference(s Series, a, b *Record) (first int) {
	if bytes.HasPrefix(a.Choices, b.Choices) {
		return 0
	}
	var written []byte
	var narrow []uint32
	_ = EachChoice(s, b, func(round int, arms []int) {
		narrow = narrow[:0]
		for _, arm := range arms {
			narrow = append(narrow, uint32(arm))
		}
		from := len(written)
		if written = AppendChoice(written, narrow); first == 0 && !bytes.HasPrefix(a.Choices[from:], written[from:]) {
			first = round
		}
	})
	return first
}
