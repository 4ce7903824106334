package report

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
)

// Export writes every round of every finished run as CSV. Until a tune has all its runs, its candidates stand for it.
func Export(folder *results.Folder, w io.Writer) error {
	out := newSheet(w, "policy,replication,round,reward,expected_reward,arms")
	for _, c := range folder.Manifest.Contests() {
		rows, _, err := analysis.Rows(folder, c)
		for i := 0; i < len(c.Policies) && err != nil; i++ {
			rows = append(rows, analysis.Row{Series: c.Policies[i]})
		}
		for _, row := range rows {
			for replication := 1; replication <= folder.Manifest.Replications && out.Error() == nil; replication++ {
				s := row.Pick(replication)
				run, _, err := folder.Load(s, replication)
				if run != nil {
					err = results.EachChoice(s, run, func(t int, arms []int) {
						out.add(c, row.Policy.Name, replication, t, run.Rewards[t-1], run.ExpectedRewards[t-1], strings.Trim(fmt.Sprint(arms), "[]"))
					})
				}
				if errors.Is(err, results.ErrDamaged) {
					return err
				}
			}
		}
	}
	out.Flush()
	return out.Error()
}
