// Package indices prints the Whittle indices of a table's arms.
package indices

import (
	"cmp"
	"context"
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"

	"cobrah/internal/formats/markovfile"
	"cobrah/internal/table"
	"cobrah/markov"
)

// Write prints id,state,index. For arms that are seen only when played it prints
// id,state,rounds,index, for each round after a play that found the state. An arm
// that is not indexable gets empty cells, and a note through say.
func Write(ctx context.Context, w io.Writer, arms []markovfile.Entry, discount float64, whenPlayed bool, say func(string, ...any)) error {
	out, header := csv.NewWriter(w), []string{"id", "state", "index"}
	if whenPlayed {
		header = slices.Insert(header, 2, "rounds")
	}
	_ = out.Write(header) // Error reports it
	for _, row := range arms {
		if err := cmp.Or(ctx.Err(), out.Error()); err != nil {
			return err
		}
		arm, what := &markov.Arm{Rewards: row.Rewards, Transitions: row.Transitions}, "arm"
		var beliefs *markov.Beliefs
		if whenPlayed {
			beliefs = arm.Beliefs(row.Start)
			arm, what = beliefs.Arm(), "the belief chain of arm"
		}
		indices, err := arm.Indices(discount)
		if err != nil {
			say("note: no index for %s %q: %v", what, row.ID, err)
		}
		for state := range row.Rewards[markov.Rest] {
			start := []string{table.InertID(row.ID), strconv.Itoa(state)}
			if !whenPlayed {
				_ = out.Write(append(start, cell(indices, state)))
				continue
			}
			for rounds, belief := range beliefs.Since(state) {
				_ = out.Write(append(start, strconv.Itoa(rounds+1), cell(indices, belief)))
			}
		}
	}
	out.Flush()
	return out.Error()
}

func cell(indices []float64, state int) string {
	if indices == nil {
		return ""
	}
	return strings.TrimPrefix(strconv.FormatFloat(indices[state], 'g', 10, 64), "+")
}
