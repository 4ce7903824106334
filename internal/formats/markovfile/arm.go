package markovfile

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/internal/limit"
	"cobrah/internal/table"
)

const (
	// sumTolerance is how far from 1 a row's probabilities may sum: three times 0.3333 passes.
	sumTolerance = 1.001e-4
	// largestReward is a chosen limit, past which a number is taken for a slip.
	largestReward = 1e12
	// noRow marks a state and action for which the table has no row.
	noRow = -1
)

// armRows is the rows of a table that have one id.
type armRows struct {
	table *table.Table
	id    string
	rows  []int
}

func (a armRows) read(actions int) (Arm, error) {
	rowOf, err := a.byActionAndState(actions)
	if err != nil {
		return Arm{}, err
	}

	arm := Arm{ID: a.id, Rewards: make([][]float64, actions), Transitions: make([][][]float64, actions)}
	states := len(rowOf[0])
	for action, rows := range rowOf {
		for _, row := range rows {
			reward, err := a.reward(row)
			if err != nil {
				return Arm{}, err
			}
			transitions, err := a.transitions(row, states)
			if err != nil {
				return Arm{}, err
			}
			arm.Rewards[action] = append(arm.Rewards[action], reward)
			arm.Transitions[action] = append(arm.Transitions[action], transitions)
		}
	}

	arm.Count, err = a.setting(countColumn, 1, limit.Arms)
	if err != nil {
		return Arm{}, err
	}
	arm.Start, err = a.setting(startColumn, 0, states-1)
	return arm, err
}

// byActionAndState returns the row for each action and state, and refuses one that has none or two.
func (a armRows) byActionAndState(actions int) ([][]int, error) {
	rowOf := make([][]int, actions)
	for _, row := range a.rows {
		action, err := actionOf(a.table, row)
		if err != nil {
			return nil, err
		}
		state, err := a.state(row)
		if err != nil {
			return nil, err
		}

		for len(rowOf[0]) <= state {
			for each := range rowOf {
				rowOf[each] = append(rowOf[each], noRow)
			}
		}
		if first := rowOf[action][state]; first != noRow {
			return nil, a.table.At(row).Errorf("arm %q has state %d %s on line %d too; keep one",
				a.id, state, underAction(action), a.table.At(first).Line)
		}
		rowOf[action][state] = row
	}

	for action, rows := range rowOf {
		if state := slices.Index(rows, noRow); state >= 0 {
			at := a.table.At(a.rows[0])
			return nil, at.Errorf("arm %q has no row for state %d %s", a.id, state, underAction(action))
		}
	}
	return rowOf, nil
}

func (a armRows) state(row int) (int, error) {
	state, err := a.table.Whole(row, stateColumn)
	if err != nil {
		return 0, err
	}
	states := min(limit.States, toColumns(a.table))
	if state < 0 || state >= states {
		return 0, a.table.At(row).Errorf("state is %d; it must be from 0 to %d, as states count from 0, "+
			"each has a to_ column, and the limit is %d states", state, states-1, limit.States)
	}
	return state, nil
}

func (a armRows) reward(row int) (float64, error) {
	reward, err := a.table.Number(row, rewardColumn)
	if err != nil {
		return 0, err
	}
	if math.Abs(reward) > largestReward {
		return 0, a.table.At(row).Errorf("reward is %g; it must be from -1e12 to 1e12", reward)
	}
	return reward, nil
}

// transitions reads a row's probabilities of each next state, in which an empty cell is 0, and scales them to sum to 1.
func (a armRows) transitions(row, states int) ([]float64, error) {
	at := a.table.At(row)
	probabilities := make([]float64, states)
	for to := range toColumns(a.table) {
		if a.table.Missing(row, toColumn(to)) {
			continue
		}
		probability, err := a.table.Number(row, toColumn(to))
		switch {
		case err != nil:
			return nil, err
		case probability < 0 || probability > 1+sumTolerance:
			return nil, at.Errorf("to_%d is %g; a probability must be from 0 to 1", to, probability)
		case to < states:
			probabilities[to] = probability
		case probability > 0:
			return nil, at.Errorf("to_%d is %g, but arm %q has no rows for state %d", to, probability, a.id, to)
		}
	}

	sum := floats.Sum(probabilities)
	if math.Abs(sum-1) > sumTolerance {
		return nil, at.Errorf("the probabilities of arm %q in this row sum to %.6g; they must sum to 1", a.id, sum)
	}
	for to := range probabilities {
		probabilities[to] /= sum
	}
	return probabilities, nil
}

// setting reads a number that belongs to the whole arm. Any of the arm's rows may give the number.
// If none does, it is the least that is allowed.
func (a armRows) setting(column, least, most int) (int, error) {
	name := a.table.Column(column)
	value, givenBy := least, noRow
	for _, row := range a.rows {
		if a.table.Missing(row, column) {
			continue
		}
		given, err := a.table.Whole(row, column)
		switch {
		case err != nil:
			return 0, err
		case given < least || given > most:
			return 0, a.table.At(row).Errorf("%s is %d; it must be from %d to %d", name, given, least, most)
		case givenBy != noRow && given != value:
			return 0, a.table.At(row).Errorf("%s is %d, but line %d gives arm %q %d",
				name, given, a.table.At(givenBy).Line, a.id, value)
		}
		value, givenBy = given, row
	}
	return value, nil
}

// rowWithGroup returns the first of the arm's rows that names a group, or else its first. It warns if another differs.
func (a armRows) rowWithGroup() int {
	t := a.table
	first := a.rows[max(0, slices.IndexFunc(a.rows, func(row int) bool { return t.Name(row, groupColumn) != "" }))]
	for _, row := range a.rows {
		if name := t.Name(row, groupColumn); name != "" && name != t.Name(first, groupColumn) {
			t.Warnf(t.At(row), "group is %.40q, but line %d puts arm %q in %.40q, which is taken; give it one group",
				name, t.At(first).Line, a.id, t.Name(first, groupColumn))
			break
		}
	}
	return first
}
