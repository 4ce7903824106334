// Package markovfile reads the table that describes Markov arms: a row for each
// arm, action and state.
package markovfile

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/internal/fault"
	"cobrah/internal/indicator"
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

const (
	idColumn = iota
	playedColumn
	stateColumn
	rewardColumn
	firstChance
	countColumn
	startColumn
	laterChances
)

// slack is how far from 1 a row may sum: three times 0.3333 passes.
const slack = 1.001e-4

// Read returns the arms in the order of their first rows, and all that the user should hear of the file.
func Read(path, encoding string) (arms []Entry, notes []string, err error) {
	arms, remarks, err := ReadWithRemarks(path, encoding)
	return arms, remarks.All(), err
}

// ReadWithRemarks is Read for a caller that tells notes from warnings.
func ReadWithRemarks(path, encoding string) (arms []Entry, remarks table.Remarks, err error) {
	t, err := table.Read(path, table.Layout{
		Required: []string{"id", "played", "state", "reward", "to_0"}, Optional: []string{"count", "start"}, Series: "to_", Encoding: encoding,
		Hint: func([]string) string { return "a table of Markov arms has id,played,state,reward,to_0,to_1 and so on" },
	})
	if err != nil {
		return nil, remarks, err
	}
	if t.Len() == 0 {
		return nil, remarks, fault.Place{File: t.Path}.Errorf("there are no rows under the header")
	}
	numbers, rows := map[string]int{}, [][]int{}
	for row := range t.Len() {
		id, err := t.ID(row, idColumn)
		if err != nil {
			return nil, remarks, err
		}
		if _, known := numbers[id]; !known {
			numbers[id], arms, rows = len(arms), append(arms, Entry{ID: id}), append(rows, nil)
		}
		rows[numbers[id]] = append(rows[numbers[id]], row)
	}
	total := 0
	for i := range arms {
		if err := (reader{t, &arms[i], rows[i]}).read(); err != nil {
			return nil, remarks, err
		}
		if total += arms[i].Count; total > limit.Arms {
			return nil, remarks, t.At(rows[i][0]).Errorf("more arms than the limit of %d", limit.Arms)
		}
	}
	return arms, t.Remarks, nil
}

// reader fills an arm from its rows.
type reader struct {
	*table.Table
	arm  *Entry
	rows []int
}

var actions = [2]string{"at rest (played 0)", "when played (played 1)"}

func (r reader) read() (err error) {
	places, err := r.places()
	if err != nil {
		return err
	}
	states := len(places[0])
	for action, rows := range places {
		r.arm.Rewards[action], r.arm.Transitions[action] = make([]float64, states), make([][]float64, states)
		for state, row := range rows {
			if r.arm.Rewards[action][state], err = r.Number(row, rewardColumn); err != nil {
				return err
			} else if reward := r.arm.Rewards[action][state]; math.Abs(reward) > 1e12 {
				return r.At(row).Errorf("reward is %g; it must be from -1e12 to 1e12", reward)
			}
			if r.arm.Transitions[action][state], err = r.chances(row, states); err != nil {
				return err
			}
		}
	}
	if r.arm.Count, err = r.setting(countColumn, "count", 1, limit.Arms); err != nil {
		return err
	}
	r.arm.Start, err = r.setting(startColumn, "start", 0, states-1)
	return err
}

// places returns the row for each action and state.
func (r reader) places() (places [2][]int, err error) {
	most := min(limit.States, 1+r.Columns()-laterChances)
	for _, row := range r.rows {
		played, err := r.Flag(row, playedColumn)
		if err != nil {
			return places, err
		}
		state, err := r.Whole(row, stateColumn)
		if err != nil {
			return places, err
		} else if state < 0 || state >= most {
			return places, r.At(row).Errorf("state is %d; it must be from 0 to %d, as states count from 0, each has a to_ column, and the limit is %d states", state, most-1, limit.States)
		}
		for len(places[0]) <= state {
			places[0], places[1] = append(places[0], -1), append(places[1], -1)
		}
		action := indicator.Int(played)
		if first := places[action][state]; first >= 0 {
			return places, r.At(row).Errorf("arm %q has state %d %s on line %d too; keep one", r.arm.ID, state, actions[action], r.At(first).Line)
		}
		places[action][state] = row
	}
	for action, rows := range places {
		if state := slices.Index(rows, -1); state >= 0 {
			return places, r.At(r.rows[0]).Errorf("arm %q has no row for state %d %s", r.arm.ID, state, actions[action])
		}
	}
	return places, nil
}

// chances reads a row's transitions, in which an empty cell is 0.
func (r reader) chances(row, states int) ([]float64, error) {
	chances := make([]float64, states)
	for to, column := 0, firstChance; column < r.Columns(); to, column = to+1, laterChances+to {
		if r.Missing(row, column) {
			continue
		}
		chance, err := r.Number(row, column)
		switch {
		case err != nil:
			return nil, err
		case chance < 0 || chance > 1+slack:
			return nil, r.At(row).Errorf("to_%d is %g; a chance must be from 0 to 1", to, chance)
		case to < states:
			chances[to] = chance
		case chance > 0:
			return nil, r.At(row).Errorf("to_%d is %g, but arm %q has no rows for state %[1]d", to, chance, r.arm.ID)
		}
	}
	sum := floats.Sum(chances)
	if math.Abs(sum-1) > slack {
		return nil, r.At(row).Errorf("the chances of arm %q in this row sum to %.6g; they must sum to 1", r.arm.ID, sum)
	}
	for to := range chances {
		chances[to] /= sum
	}
	return chances, nil
}

// setting reads a number that belongs to the whole arm. Any of its rows may give it, and it is least if none does.
func (r reader) setting(column int, name string, least, most int) (int, error) {
	value, from := least, -1
	for _, row := range r.rows {
		if r.Missing(row, column) {
			continue
		}
		own, err := r.Whole(row, column)
		switch {
		case err != nil:
			return 0, err
		case own < least || own > most:
			return 0, r.At(row).Errorf("%s is %d; it must be from %d to %d", name, own, least, most)
		case from >= 0 && own != value:
			return 0, r.At(row).Errorf("%s is %d, but line %d gives arm %q %d", name, own, r.At(from).Line, r.arm.ID, value)
		}
		value, from = own, row
	}
	return value, nil
}
