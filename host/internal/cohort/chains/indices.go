package chains

import (
	"context"
	"encoding/csv"
	"io"
	"strconv"
	"strings"

	"cobrah/internal/formats/markovfile"
	"cobrah/internal/table"
	"cobrah/markov"
)

// IndexSettings says which indices to print.
type IndexSettings struct {
	// Discount is the weight of a round against the one before. 1 stands for average reward.
	Discount float64
	// SeenWhenPlayed says that an arm's state is seen only when it is played.
	SeenWhenPlayed bool
	// Notef is told of each arm that is not indexable.
	Notef func(format string, args ...any)
}

// WriteIndices prints the arms' Whittle indices as id,state,index. For arms that are seen only when played it prints
// id,state,rounds,index, for each round after a play that found the state. An arm that is not indexable gets
// empty cells. The arms may have any number of states.
func WriteIndices(ctx context.Context, w io.Writer, arms []markovfile.Entry, s IndexSettings) error {
	header, rowsOf := []string{"id", "state", "index"}, s.stateRows
	if s.SeenWhenPlayed {
		header, rowsOf = []string{"id", "state", "rounds", "index"}, s.beliefRows
	}

	out := csv.NewWriter(w)
	if err := out.Write(header); err != nil {
		return err
	}
	for _, entry := range arms {
		if err := ctx.Err(); err != nil {
			return err
		}
		arm := &markov.Arm{Rewards: entry.Rewards, Transitions: entry.Transitions}
		for _, row := range rowsOf(entry, arm) {
			if err := out.Write(row); err != nil {
				return err
			}
		}
	}
	out.Flush()
	return out.Error()
}

func (s IndexSettings) stateRows(entry markovfile.Entry, arm *markov.Arm) (rows [][]string) {
	indices, err := arm.Indices(s.Discount)
	if err != nil {
		s.Notef("no index for arm %q: %v", entry.ID, err)
	}
	id := table.InertID(entry.ID)
	for state := range entry.Rewards[markov.Rest] {
		rows = append(rows, []string{id, strconv.Itoa(state), indexCell(indices, state)})
	}
	return rows
}

func (s IndexSettings) beliefRows(entry markovfile.Entry, arm *markov.Arm) (rows [][]string) {
	beliefs := arm.Beliefs(entry.Start)
	indices, err := beliefs.Arm().Indices(s.Discount)
	if err != nil {
		s.Notef("no index for the belief chain of arm %q: %v", entry.ID, err)
	}
	id := table.InertID(entry.ID)
	for state := range entry.Rewards[markov.Rest] {
		for rests, belief := range beliefs.Since(state) {
			rows = append(rows, []string{id, strconv.Itoa(state), strconv.Itoa(rests + 1), indexCell(indices, belief)})
		}
	}
	return rows
}

// indexCell spells a state's index, or is empty if the arm has none.
func indexCell(indices []float64, state int) string {
	if indices == nil {
		return ""
	}
	return strings.TrimPrefix(strconv.FormatFloat(indices[state], 'g', 10, 64), "+") // Go writes infinity as +Inf.
}
