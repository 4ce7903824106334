package cli

import (
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/internal/fault"
)

// runChoice is the flags that pick one run of an experiment.
type runChoice struct {
	policy, environment, budget string
	replication                 int
}

// choose returns the planned series to play, and its saved run if there is one. The folder may be nil.
func (c runChoice) choose(folder *results.Folder, planned *results.Manifest) (results.Series, *results.Record, error) {
	if folder == nil {
		series, err := c.seriesIn(planned, nil)
		return series, nil, err
	}
	series, err := c.seriesIn(folder.Manifest, folder)
	if err != nil {
		return series, nil, err
	}
	saved, _, _ := folder.Load(series, c.replication)
	for _, contest := range planned.Contests() {
		for _, now := range contest.Policies {
			if now.String() == series.String() { // by name, as its key may have changed
				return now, saved, nil
			}
		}
	}
	return series, nil, fault.Inputf("the experiment no longer has %v", series)
}

func (c runChoice) seriesIn(m *results.Manifest, folder *results.Folder) (results.Series, error) {
	if c.replication < 1 || c.replication > m.Replications {
		return results.Series{}, fault.Inputf("--replication is %d; it must be from 1 to %d",
			c.replication, m.Replications)
	}
	environmentOf := func(contest results.Contest) string { return contest.Environment.Name }
	contests, err := named("environment", c.environment, m.Contests(), environmentOf)
	if err != nil {
		return results.Series{}, err
	}
	budgetOf := func(contest results.Contest) string { return strconv.Itoa(contest.Budget) }
	contests, err = named("budget", c.budget, contests, budgetOf)
	if err != nil {
		return results.Series{}, err
	}
	return c.policyIn(contests[0], folder)
}

// policyIn takes a tune's candidate by its own name, and a tuned row for the candidate that it picked.
func (c runChoice) policyIn(contest results.Contest, folder *results.Folder) (results.Series, error) {
	for _, series := range contest.Policies {
		if series.Policy.Name == c.policy {
			return series, nil
		}
	}
	candidates, err := named("policy", c.policy, contest.Policies, func(s results.Series) string { return s.Policy.Row() })
	if err != nil {
		return results.Series{}, err
	}
	first := candidates[0]
	if len(candidates) == 1 {
		return first, nil
	}
	if folder == nil {
		return first, fault.Inputf("what %s picks depends on its results; "+
			"give their folder, or name a candidate such as %q", first.Policy.Row(), first.Policy.Name)
	}
	contest.Policies = candidates
	rows, _, err := analysis.Rows(folder, contest)
	if err != nil {
		return results.Series{}, err
	}
	return rows[0].Pick(c.replication), nil
}

// named returns the items that a flag names. The flag may be left out if they all have one name.
func named[T any](flag, given string, items []T, nameOf func(T) string) ([]T, error) {
	var found []T
	var names []string
	for _, item := range items {
		names = append(names, nameOf(item))
		if given == "" || given == nameOf(item) {
			found = append(found, item)
		}
	}
	names = slices.Compact(names)
	if found == nil {
		return nil, fault.Inputf("--%s: %s", flag, fault.Unknown(flag, given, names))
	}
	if given == "" && len(names) > 1 {
		return nil, fault.Inputf("give --%s, one of: %s", flag, strings.Join(names, "; "))
	}
	return found, nil
}
