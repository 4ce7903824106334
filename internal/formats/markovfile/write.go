package markovfile

import (
	"strconv"

	"cobrah/internal/table"
)

// TwoStates is what [Rows] are rows of.
var TwoStates = table.Kind{
	Name:     "a table of two-state Markov arms",
	Columns:  []string{"id", "played", "state", "reward", "to_0", "to_1", "start"},
	Required: 6, // all but start
	Keys:     3, // id, played and state
	Foreign:  "to_2",
}

// Rows spells arms that have two states.
func Rows(arms []Entry) (rows [][]string) {
	spell := func(number float64) string { return strconv.FormatFloat(number, 'g', 10, 64) }
	for _, arm := range arms {
		for action := range 2 {
			for state := range 2 {
				rows = append(rows, []string{
					arm.ID,
					strconv.Itoa(action),
					strconv.Itoa(state),
					spell(arm.Rewards[action][state]),
					spell(arm.Transitions[action][state][0]),
					spell(arm.Transitions[action][state][1]),
					strconv.Itoa(arm.Start),
				})
			}
		}
	}
	return rows
}
