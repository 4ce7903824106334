package report

import (
	"slices"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
)

// stylesOf gives each row one look for all tables and figures. There are fewer colours than styles, so in the
// experiment's order each row that a figure names takes the first free style whose colour none of its neighbours has.
// The other rows take those that are left.
func stylesOf(policies []results.Plugin, contests []*analysis.Contest) map[string]figure.Style {
	var rows []string
	for _, variants := range groupBy(policies, func(p results.Plugin) string { return p.Row() }) {
		rows = append(rows, variants[0].Row())
	}
	var free []figure.Style
	for i := range rows {
		free = append(free, figure.PolicyStyle(i))
	}

	neighbours := namedTogether(contests)
	styles := map[string]figure.Style{}
	for _, row := range rows {
		if neighbours[row] == nil {
			continue
		}
		taken := map[string]bool{}
		for _, neighbour := range neighbours[row] {
			if style, has := styles[neighbour]; has {
				taken[style.Colour()] = true
			}
		}
		first := max(0, slices.IndexFunc(free, func(s figure.Style) bool { return !taken[s.Colour()] }))
		styles[row] = free[first]
		free = slices.Delete(free, first, first+1)
	}
	for _, row := range rows {
		if neighbours[row] == nil {
			styles[row] = free[0]
			free = free[1:]
		}
	}
	return styles
}

// namedTogether returns, for each row that some contest's curves name, the rows named with it.
func namedTogether(contests []*analysis.Contest) map[string][]string {
	neighbours := map[string][]string{}
	for _, c := range contests {
		standings := drawn(c)
		var names []string
		for _, s := range standings[:countNamed(len(standings))] {
			names = append(names, s.Policy.Name)
		}
		for _, name := range names {
			neighbours[name] = append(neighbours[name], names...)
		}
	}
	return neighbours
}
