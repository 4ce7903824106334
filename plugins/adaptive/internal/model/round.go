package model

import "gonum.org/v1/gonum/floats"

// Round is what happened to each arm in a round. A large log has millions of these, so an arm takes one byte
// where outcomes are 0 or 1, and other numbers are float32.
type Round struct {
	marks   []uint8   // an arm's action, and the flags below
	amounts []float32 // the outcomes that are not 1; nil while all of those are 0
	context [][]float32
	term    float64 // γₜ
}

const (
	actionBits  = 1<<6 - 1 // enough for the protocol's 32 kinds of play
	seenFlag    = 1 << 6
	successFlag = 1 << 7 // the outcome is 1
)

// NewRound returns a round in which nothing was played or seen, with the columns of its context.
func NewRound(arms int, context [][]float64) Round {
	r := Round{marks: make([]uint8, arms)}
	for _, column := range context {
		if floats.Min(column) == floats.Max(column) {
			column = column[:1] // one value for all
		}
		values := make([]float32, len(column))
		for i, value := range column {
			values[i] = finite32(value)
		}
		r.context = append(r.context, values)
	}
	return r
}

// Give records an arm's action, which is otherwise rest.
func (r *Round) Give(arm, action int) { r.marks[arm] = r.marks[arm]&^actionBits | uint8(action) }

func (r *Round) action(arm int) int { return int(r.marks[arm] & actionBits) }

// See records an arm's outcome, in place of any before.
func (r *Round) See(arm int, outcome float64) {
	r.marks[arm] = r.marks[arm]&actionBits | seenFlag
	if outcome == 1 {
		r.marks[arm] |= successFlag
	} else if outcome != 0 && r.amounts == nil {
		r.amounts = make([]float32, len(r.marks))
	}
	if r.amounts != nil {
		r.amounts[arm] = finite32(outcome)
	}
}

func (r *Round) outcome(arm int) (value float64, seen bool) {
	mark := r.marks[arm]
	if mark&successFlag != 0 {
		value = 1
	} else if r.amounts != nil {
		value = float64(r.amounts[arm])
	}
	return value, mark&seenFlag != 0
}
