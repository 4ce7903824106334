// Package markovfile reads and writes the table that describes Markov arms: a row for each
// arm, action and state.
package markovfile

import (
	"strconv"

	"cobrah/internal/fault"
	"cobrah/internal/formats/armsfile"
	"cobrah/internal/limit"
	"cobrah/internal/table"
)

// File is a whole table.
type File struct {
	table.Remarks
	Costs []int // the cost of each action. Action 0 is rest, and there is at least one play.
	Arms  []Arm // in the order of their first rows

	secondPlay fault.Place // the first row of action 2, if there is one
}

// Arm is what the rows with one id describe. It stands for Count alike arms, which begin in the state Start.
type Arm struct {
	ID           string
	Group        string // or "" for none
	Count, Start int
	Rewards      [][]float64   // by action and state
	Transitions  [][][]float64 // by action, state and next state; each row sums to 1
}

// Entry is an [Arm] with one kind of play. Action 0 is rest and 1 is play.
type Entry struct {
	ID           string
	Group        string // or "" for none
	Count, Start int
	Rewards      [2][]float64
	Transitions  [2][][]float64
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
	costColumn
	groupColumn
	to1Column
)

// toColumn returns the column with the probability of moving to a state.
func toColumn(to int) int {
	if to == 0 {
		return to0Column
	}
	return to1Column + to - 1
}

// toColumns counts the columns to_0, to_1 and so on.
func toColumns(t *table.Table) int { return 1 + t.Columns() - to1Column }

// Read reads a table with any number of actions.
func Read(path, encoding string) (*File, error) {
	t, err := table.Read(path, table.Layout{
		Required: []string{"id", "played", "state", "reward", "to_0"},
		Optional: []string{"count", "start", "cost", "group"},
		Series:   "to_",
		Encoding: encoding,
		Hint: func([]string) string {
			return "a table of Markov arms has id,played,state,reward,to_0,to_1 and so on"
		},
	})
	if err != nil {
		return nil, err
	}
	if t.Len() == 0 {
		return nil, fault.Place{File: t.Path}.Errorf("there are no rows under the header")
	}

	rows, err := rowsByAction(t)
	if err != nil {
		return nil, err
	}
	file := &File{}
	if len(rows) > 2 {
		file.secondPlay = t.At(rows[2][0])
	}
	file.Costs, err = readCosts(t, rows)
	if err != nil {
		return nil, err
	}
	file.Arms, err = readArms(t, len(rows))
	if err != nil {
		return nil, err
	}
	file.Remarks = t.Remarks
	return file, nil
}

// ReadOnePlay is [Read] for a caller that knows one kind of play. It refuses a table with more.
func ReadOnePlay(path, encoding string) ([]Entry, table.Remarks, error) {
	file, err := Read(path, encoding)
	if err != nil {
		return nil, table.Remarks{}, err
	}
	if kinds := len(file.Costs) - 1; kinds > 1 {
		return nil, file.Remarks, file.secondPlay.Errorf("the table has %d kinds of play, and this command takes one; "+
			"keep the rows of rest and of one kind, with played 1 for that", kinds)
	}

	entries := make([]Entry, len(file.Arms))
	for i, arm := range file.Arms {
		entries[i] = Entry{
			ID:          arm.ID,
			Group:       arm.Group,
			Count:       arm.Count,
			Start:       arm.Start,
			Rewards:     [2][]float64(arm.Rewards),
			Transitions: [2][][]float64(arm.Transitions),
		}
	}
	return entries, file.Remarks, nil
}

func readArms(t *table.Table, actions int) ([]Arm, error) {
	rowsOfArms, err := rowsByID(t)
	if err != nil {
		return nil, err
	}

	arms := make([]Arm, len(rowsOfArms))
	total := 0
	for i, own := range rowsOfArms {
		arms[i], err = own.read(actions)
		if err != nil {
			return nil, err
		}
		total += arms[i].Count
		if total > limit.Arms {
			return nil, t.At(own.rows[0]).Errorf("more arms than the limit of %d", limit.Arms)
		}
	}

	namingRows := make([]int, len(rowsOfArms))
	for i, own := range rowsOfArms {
		namingRows[i] = own.rowWithGroup()
	}
	for i, name := range armsfile.ReadGroups(t, groupColumn, namingRows) {
		arms[i].Group = name
	}
	return arms, nil
}

func rowsByID(t *table.Table) ([]armRows, error) {
	var rowsOfArms []armRows
	numbers := map[string]int{}
	for row := range t.Len() {
		id, err := t.ID(row, idColumn)
		if err != nil {
			return nil, err
		}
		number, known := numbers[id]
		if !known {
			number = len(rowsOfArms)
			numbers[id] = number
			rowsOfArms = append(rowsOfArms, armRows{table: t, id: id})
		}
		rowsOfArms[number].rows = append(rowsOfArms[number].rows, row)
	}
	return rowsOfArms, nil
}

// TwoStates describes the table that [Rows] fills.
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
