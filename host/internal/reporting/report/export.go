package report

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
)

// Export writes every round of every finished run as CSV.
func Export(folder *results.Folder, w io.Writer) error {
	out := newSheet(w, "policy", "replication", "round", "reward", "expected_reward", "arms")
	for _, c := range folder.Manifest.Contests() {
		for _, row := range rowsToExport(folder, c) {
			for replication := 1; replication <= folder.Manifest.Replications; replication++ {
				if err := exportRun(folder, c, row, replication, out); err != nil {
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
func exportRun(folder *results.Folder, c results.Contest, row analysis.Row, replication int, out *sheet) error {
	series := row.Pick(replication)
	run, _, err := folder.Load(series, replication)
	if errors.Is(err, results.ErrDamaged) {
		return err
	}
	if run == nil {
		return nil
	}
	err = results.EachChoice(series, run, func(t int, arms []int) {
		played := strings.Trim(fmt.Sprint(arms), "[]")
		out.add(c, row.Policy.Name, replication, t, run.Rewards[t-1], run.ExpectedRewards[t-1], played)
	})
	if err != nil {
		return err
	}
	return out.Error()
}
