// Package markovfile reads and writes the table that describes Markov arms: a row for each
// arm, action and state.
package markovfile

import (
	"cobrah/internal/fault"
	"cobrah/internal/limit"
	"cobrah/internal/table"
)

// Entry is the rows of one id. Action 0 is rest and 1 is play.
type Entry struct {
	ID           string
	Count, Start int
	Rewards      [2][]float64
	Transitions  [2][][]float64 // each row sums to 1
}

// The columns, as the table numbers them. to_2 and the later ones follow to_1.
const (
	idColumn = iota
	playedColumn
	stateColumn
	rewardColumn
	to0Column
	countColumn
	startColumn
	to1Column
)

// chanceColumn returns the column with the chance of moving to a state.
func chanceColumn(to int) int {
	if to == 0 {
		return to0Column
	}
	return to1Column + to - 1
}

// chanceColumns counts those columns.
func chanceColumns(t *table.Table) int { return 1 + t.Columns() - to1Column }

// Read returns the arms in the order of their first rows, and all that the user should hear of the file.
func Read(path, encoding string) (arms []Entry, notes []string, err error) {
	arms, remarks, err := ReadWithRemarks(path, encoding)
	return arms, remarks.All(), err
}

// ReadWithRemarks is Read for a caller that tells notes from warnings.
func ReadWithRemarks(path, encoding string) ([]Entry, table.Remarks, error) {
	t, err := table.Read(path, table.Layout{
		Required: []string{"id", "played", "state", "reward", "to_0"},
		Optional: []string{"count", "start"},
		Series:   "to_",
		Encoding: encoding,
		Hint: func([]string) string {
			return "a table of Markov arms has id,played,state,reward,to_0,to_1 and so on"
		},
	})
	if err != nil {
		return nil, table.Remarks{}, err
	}
	arms, err := readArms(t)
	return arms, t.Remarks, err
}

func readArms(t *table.Table) ([]Entry, error) {
	if t.Len() == 0 {
		return nil, fault.Place{File: t.Path}.Errorf("there are no rows under the header")
	}
	groups, err := groupByID(t)
	if err != nil {
		return nil, err
	}

	arms := make([]Entry, len(groups))
	total := 0
	for i, group := range groups {
		arms[i], err = group.read()
		if err != nil {
			return nil, err
		}
		total += arms[i].Count
		if total > limit.Arms {
			return nil, t.At(group.rows[0]).Errorf("more arms than the limit of %d", limit.Arms)
		}
	}
	return arms, nil
}

func groupByID(t *table.Table) ([]armRows, error) {
	var groups []armRows
	numbers := map[string]int{}
	for row := range t.Len() {
		id, err := t.ID(row, idColumn)
		if err != nil {
			return nil, err
		}
		number, known := numbers[id]
		if !known {
			number = len(groups)
			numbers[id] = number
			groups = append(groups, armRows{table: t, id: id})
		}
		groups[number].rows = append(groups[number].rows, row)
	}
	return groups, nil
}
