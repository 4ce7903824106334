package markovfile

import (
	"fmt"
	"slices"

	"cobrah/internal/limit"
	"cobrah/internal/numeric"
	"cobrah/internal/table"
)

// actionOf returns a row's action. Rest and the first play may also be written as no and yes.
func actionOf(t *table.Table, row int) (int, error) {
	played, flagErr := t.Flag(row, playedColumn)
	if flagErr == nil {
		return numeric.IndicatorInt(played), nil
	}
	action, err := t.Whole(row, playedColumn)
	if err != nil || action < 0 || action > limit.Actions {
		return 0, t.At(row).Errorf("played is %.40q; it must be 1 or 0, yes or no, true or false, "+
			"or the number of an action up to %d", t.Text(row, playedColumn), limit.Actions)
	}
	return action, nil
}

// underAction words an action for a message.
func underAction(action int) string {
	if action == 0 {
		return "at rest (played 0)"
	}
	return fmt.Sprintf("when played (played %d)", action)
}

// rowsByAction returns the rows of each action. There is at least one play, and no action below the last lacks rows.
func rowsByAction(t *table.Table) ([][]int, error) {
	rows := make([][]int, 2)
	for row := range t.Len() {
		action, err := actionOf(t, row)
		if err != nil {
			return nil, err
		}
		for len(rows) <= action {
			rows = append(rows, nil)
		}
		rows[action] = append(rows[action], row)
	}

	for action := 2; action < len(rows); action++ {
		if rows[action] != nil && rows[action-1] == nil {
			return nil, t.At(rows[action][0]).Errorf("played is %d, but no row has played %d; "+
				"actions are numbered from 0 with no gap", action, action-1)
		}
	}
	return rows, nil
}

// readCosts returns the cost of each action. A table with one kind of play need not give it.
func readCosts(t *table.Table, rowsOfAction [][]int) ([]int, error) {
	costs := make([]int, len(rowsOfAction))
	for action, rows := range rowsOfAction {
		given := slices.DeleteFunc(slices.Clone(rows), func(row int) bool { return t.Missing(row, costColumn) })
		switch {
		case len(given) > 0:
			cost, err := agreedCost(t, action, given)
			if err != nil {
				return nil, err
			}
			costs[action] = cost
		case action == 0:
		case len(costs) == 2:
			costs[action] = 1
		default:
			return nil, t.At(rows[0]).Errorf("action %d has no cost; as played goes up to %d (line %d), "+
				"the column cost must give that of each play",
				action, len(costs)-1, t.At(rowsOfAction[len(costs)-1][0]).Line)
		}
	}
	return costs, nil
}

// agreedCost returns the cost that some rows of an action give.
func agreedCost(t *table.Table, action int, rows []int) (agreed int, err error) {
	for i, row := range rows {
		cost, err := t.Whole(row, costColumn)
		switch {
		case err != nil:
			return 0, err
		case action == 0 && cost != 0:
			return 0, t.At(row).Errorf("cost is %d, but rest (played 0) costs nothing", cost)
		case action > 0 && (cost < 1 || cost > limit.Cost):
			return 0, t.At(row).Errorf("cost is %d; that of a play must be from 1 to %d", cost, limit.Cost)
		case i > 0 && cost != agreed:
			return 0, t.At(row).Errorf("cost is %d, but line %d gives action %d the cost %d; "+
				"it must be the same for every arm and state", cost, t.At(rows[0]).Line, action, agreed)
		}
		agreed = cost
	}
	return agreed, nil
}
