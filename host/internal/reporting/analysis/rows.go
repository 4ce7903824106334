package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/stats"
)

// Row is a line of a contest's table: one series, or a tune that picks among several.
type Row struct {
	results.Series // of a tune, only its environment, its budget and its policy's name, action and sweep count
	Candidates     []Candidate
	picks          []int // for each replication, an index into Candidates
}

// Candidate is one combination of a grid's values, over all replications.
type Candidate struct {
	results.Series
	Reward stats.Sample
	Digest Digest
}

// Pick returns the series whose run stands for the row in a replication.
func (r *Row) Pick(replication int) results.Series {
	if r.Candidates == nil {
		return r.Series
	}
	return r.Candidates[r.picks[replication-1]].Series
}

// Chosen is some values that a tune picked, and for how many replications.
type Chosen struct {
	Values results.Values
	Count  int
}

// Chosen lists them, the most frequent first.
func (r *Row) Chosen() []Chosen {
	var chosen []Chosen
	for _, c := range r.Candidates {
		chosen = append(chosen, Chosen{Values: c.Policy.Tuned})
	}
	for _, pick := range r.picks {
		chosen[pick].Count++
	}
	slices.SortStableFunc(chosen, func(a, b Chosen) int { return b.Count - a.Count })
	return slices.DeleteFunc(chosen, func(c Chosen) bool { return c.Count == 0 })
}

// Rows returns a contest's rows, and the failures of its tunes' candidates. It fails if one of their runs is missing.
func Rows(folder *results.Folder, c results.Contest) ([]Row, []Failure, error) {
	rows := groupIntoRows(c.Policies)
	var failures []Failure
	for i := range rows {
		row := &rows[i]
		var rewards [][]float64
		for j := range row.Candidates {
			ownRewards, ownFailures, err := row.Candidates[j].read(folder)
			if err != nil {
				return nil, nil, err
			}
			rewards = append(rewards, ownRewards)
			failures = append(failures, ownFailures...)
		}
		row.picks = pick(rewards)
	}
	return rows, failures, nil
}

// groupIntoRows joins the candidates of each tune, which follow one another.
func groupIntoRows(policies []results.Series) []Row {
	var rows []Row
	for _, s := range policies {
		if len(s.Policy.Tuned) == 0 {
			rows = append(rows, Row{Series: s})
			continue
		}
		if len(rows) == 0 || rows[len(rows)-1].Policy.Name != s.Policy.Row() {
			rows = append(rows, newTunedRow(s))
		}
		row := &rows[len(rows)-1]
		row.Candidates = append(row.Candidates, Candidate{Series: s})
	}
	return rows
}

// newTunedRow keeps of a candidate what all in its tune share.
func newTunedRow(candidate results.Series) Row {
	row := Row{Series: candidate}
	row.Key = ""
	row.Policy = &results.Plugin{
		Name:    candidate.Policy.Row(),
		Action:  candidate.Policy.Action,
		Variant: results.Variant{Entry: candidate.Policy.Entry, Swept: candidate.Policy.Swept},
	}
	return row
}

// read fills in the candidate, and returns its mean reward in each replication: NaN where it failed.
func (c *Candidate) read(folder *results.Folder) (rewards []float64, failures []Failure, err error) {
	for replication := 1; replication <= folder.Manifest.Replications; replication++ {
		run, failure, err := folder.Load(c.Series, replication)
		if err != nil {
			return nil, nil, err
		}
		if failure != nil {
			failures = append(failures, Failure{Failure: failure, Series: c.Series, Replication: replication})
			rewards = append(rewards, math.NaN())
			continue
		}
		reward := floats.Sum(run.ExpectedRewards) / float64(c.Environment.Horizon)
		rewards = append(rewards, reward)
		c.Reward.Add(reward)
		c.Digest.add(run)
	}
	return rewards, failures, nil
}
