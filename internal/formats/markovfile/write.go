package markovfile

import (
	"strconv"

	"cobrah/internal/table"
)

// TwoStates is what [Rows] are rows of.
var TwoStates = table.Kind{
	Name: "a table of two-state Markov arms", Columns: []string{"id", "played", "state", "reward", "to_0", "to_1", "start"}, Required: 6, Keys: 3, Foreign: "to_2",
}

// Rows spells arms that have two states.
func Rows(arms []Entry) (rows [][]string) {
	for _, arm := range arms {
		for action := range 2 {
			for state := range 2 {
				row := []string{arm.ID, strconv.Itoa(action), strconv.Itoa(state)}
				for _, number := range append([]float64{arm.Rewards[action][state]}, arm.Transitions[action][state]...) {
					row = append(row, strconv.FormatFloat(number, 'g', 10, 64))
				}
				rows = append(rows, append(row, strconv.Itoa(arm.Start)))
			}
		}
	}
	return rows
}
