package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Round is what happened to each arm in a round. Its numbers are float32, as a large log has millions.
type Round struct {
	Actions  []uint8   // 0 is rest
	outcomes []float32 // NaN where none was seen
	context  [][]float32
	term     float64 // γₜ
}

// NewRound returns a round in which nothing was played or seen, with the columns of its context.
func NewRound(arms int, context [][]float64) Round {
	r := Round{Actions: make([]uint8, arms), outcomes: slices.Repeat([]float32{float32(math.NaN())}, arms)}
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

// See records an arm's outcome.
func (r *Round) See(arm int, outcome float64) { r.outcomes[arm] = finite32(outcome) }

func (r *Round) outcome(arm int) (value float64, seen bool) {
	value = float64(r.outcomes[arm])
	return value, !math.IsNaN(value)
}
