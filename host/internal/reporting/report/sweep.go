package report

import (
	"fmt"
	"maps"
	"slices"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
)

// A sweep has an axis for each of its options, and gives a plugin one value on each.

// sweptColumns names a CSV column for each option that is swept, after one of the prefixes below.
// If any entry names an action, that has a column too.
type sweptColumns []string

const environmentColumn, policyColumn, actionColumn = "environment.", "policy.", "action"

func sweptColumnsOf(m *results.Manifest) sweptColumns {
	var columns sweptColumns
	add := func(prefix string, swept results.Values) {
		for _, v := range swept {
			if !slices.Contains(columns, prefix+v.Option) {
				columns = append(columns, prefix+v.Option)
			}
		}
	}
	for _, e := range m.Environments {
		add(environmentColumn, e.Swept)
	}
	for _, p := range m.Policies {
		add(policyColumn, p.Swept)
	}
	if slices.ContainsFunc(m.Policies, func(p results.Plugin) bool { return p.Action != "" }) {
		columns = append(columns, actionColumn)
	}
	return columns
}

// cells is nil in the columns that a standing does not sweep.
func (columns sweptColumns) cells(s *analysis.Standing) []any {
	cells := make([]any, len(columns))
	for _, v := range s.Environment.Swept {
		cells[slices.Index(columns, environmentColumn+v.Option)] = v
	}
	for _, v := range s.Policy.Swept {
		cells[slices.Index(columns, policyColumn+v.Option)] = v
	}
	if s.Policy.Action != "" {
		cells[slices.Index(columns, actionColumn)] = s.Policy.Action
	}
	return cells
}

// without drops the values on some axes.
func without(values results.Values, axes ...int) results.Values {
	var kept results.Values
	for axis, value := range values {
		if !slices.Contains(axes, axis) {
			kept = append(kept, value)
		}
	}
	return kept
}

// sweepKey is equal for the plugins of one sweep, and for all that are not swept.
func sweepKey(p *results.Plugin) string {
	if len(p.Swept) == 0 {
		return ""
	}
	key := p.Entry
	for _, value := range p.Swept {
		key += "\n" + value.Option
	}
	return key
}

// byEntry groups the finished standings by the entry that was swept for them. Plain entries make one group.
func byEntry(c *analysis.Contest) [][]*analysis.Standing {
	return groupBy(c.Finished(), func(s *analysis.Standing) string { return sweepKey(s.Policy) })
}

// environmentSweeps groups the contests of each swept environment by their budget.
// Budgets are matched by their place in the list, as a share may come to other counts.
func (r *report) environmentSweeps() (sweeps [][]*analysis.Contest) {
	entries := groupBy(r.contests, func(c *analysis.Contest) string { return sweepKey(&c.Environment.Plugin) })
	for _, contests := range entries {
		if len(contests[0].Environment.Swept) == 0 {
			continue
		}
		byPlace := map[int][]*analysis.Contest{}
		for _, c := range contests {
			for _, place := range c.Environment.PlacesOf(c.Budget) {
				byPlace[place] = append(byPlace[place], c)
			}
		}
		for _, place := range slices.Sorted(maps.Keys(byPlace)) {
			repeats := func(earlier []*analysis.Contest) bool { return slices.Equal(earlier, byPlace[place]) }
			if !slices.ContainsFunc(sweeps, repeats) {
				sweeps = append(sweeps, byPlace[place])
			}
		}
	}
	return sweeps
}

// crossSections groups a sweep's contests so that those of a group differ only along one axis.
func crossSections(sweep []*analysis.Contest, axis int) [][]*analysis.Contest {
	return groupBy(sweep, func(c *analysis.Contest) string { return without(c.Environment.Swept, axis).String() })
}

// sectionName says what the contests of a cross-section have in common.
func sectionName(section []*analysis.Contest, axis int) string {
	first := section[0].Environment
	return without(first.Swept, axis).After(first.Entry) + ", " + budgetRange(section)
}

func budgetRange(contests []*analysis.Contest) string {
	sorted := byBudget(contests)
	least := sorted[0].Budget
	most := sorted[len(sorted)-1].Budget
	if least == most {
		return fmt.Sprintf("budget %d", least)
	}
	return fmt.Sprintf("budget %d to %d", least, most)
}
