package report

import (
	"bytes"
	"errors"
	"io"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
)

// Export writes every round of every finished run as CSV. If any problem has several kinds of play, the last column
// has the action of each arm played.
func Export(folder *results.Folder, w io.Writer) error {
	columns := []string{"policy", "replication", "round", "reward", "expected_reward", "arms"}
	withActions := hasActions(folder.Manifest)
	if withActions {
		columns = append(columns, "actions")
	}
	out := newSheet(w, columns...)
	for _, c := range folder.Manifest.Contests() {
		for _, row := range rowsToExport(folder, c) {
			for replication := 1; replication <= folder.Manifest.Replications; replication++ {
				if err := exportRun(folder, c, row, replication, withActions, out); err != nil {
					return err
				}
			}
		}
	}
	out.Flush()
	return out.Error()
}

// rowsToExport lets a tune's candidates stand for it until it has all its runs.
func rowsToExport(folder *results.Folder, c results.Contest) []analysis.Row {
	rows, _, err := analysis.Rows(folder, c)
	if err == nil {
		return rows
	}
	for _, s := range c.Policies {
		rows = append(rows, analysis.Row{Series: s})
	}
	return rows
}

// exportRun skips a run that failed or has not been tried.
func exportRun(
	folder *results.Folder, c results.Contest, row analysis.Row, replication int, withActions bool, out *sheet,
) error {
	series := row.Pick(replication)
	run, _, err := folder.Load(series, replication)
	if err != nil && !errors.Is(err, results.ErrNotRun) {
		return err
	}
	if run == nil {
		return nil
	}
	err = results.EachPlay(series, run, func(t int, arms []int, actions []byte) {
		cells := []any{row.Policy.Name, replication, t, run.Rewards[t-1], run.ExpectedRewards[t-1], spaced(arms)}
		if withActions {
			if actions == nil { // the one play is action 1
				actions = bytes.Repeat([]byte{1}, len(arms))
			}
			cells = append(cells, spaced(actions))
		}
		out.add(c, cells...)
	})
	if err != nil {
		return err
	}
	return out.Error()
}
