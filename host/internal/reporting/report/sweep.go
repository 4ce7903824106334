package report

import (
	"fmt"
	"slices"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
)

// sweptColumns names a column for each option that is swept.
func sweptColumns(m *results.Manifest) (columns []string) {
	add := func(prefix string, p *results.Plugin) {
		for _, v := range p.Swept {
			if !slices.Contains(columns, prefix+v.Option) {
				columns = append(columns, prefix+v.Option)
			}
		}
	}
	for i := range m.Environments {
		add("environment.", &m.Environments[i].Plugin)
	}
	for i := range m.Policies {
		add("policy.", &m.Policies[i])
	}
	return columns
}

func (r *report) sweptCells(s *analysis.Standing) []any {
	cells := make([]any, len(r.swept))
	for prefix, values := range map[string]results.Values{"environment.": s.Environment.Swept, "policy.": s.Policy.Swept} {
		for _, v := range values {
			cells[slices.Index(r.swept, prefix+v.Option)] = v
		}
	}
	return cells
}

// chosen words what a tune picked: each set of values, with its count of replications.
func chosen(s *analysis.Standing, format string) (parts []string) {
	for _, c := range s.Chosen() {
		parts = append(parts, fmt.Sprintf(format, c.Values, c.Count))
	}
	return parts
}

// groups splits items by a key, in the order of their first members.
func groups[T any, K comparable](items []T, key func(T) K) (all [][]T) {
	places := map[K]int{}
	for _, item := range items {
		k := key(item)
		if _, known := places[k]; !known {
			places[k], all = len(all), append(all, nil)
		}
		all[places[k]] = append(all[places[k]], item)
	}
	return all
}

func without(values results.Values, axis int) results.Values {
	return slices.Delete(slices.Clone(values), axis, axis+1)
}

// sweepFigure draws reward against one axis of a sweep. valuesOf gives a standing's place in it, and look its line.
func sweepFigure(standings []*analysis.Standing, valuesOf func(*analysis.Standing) results.Values, axis int, look func(*analysis.Standing) figure.Line, file, where string) []*exhibit {
	var values []string
	var lines []figure.Line
	for _, members := range groups(standings, func(s *analysis.Standing) string { return look(s).Name }) {
		line := look(members[0])
		for _, s := range members {
			text := valuesOf(s)[axis].Text
			if !slices.Contains(values, text) {
				values = append(values, text)
			}
			line.Points = append(line.Points, point(slices.Index(values, text), s.Reward, 1))
		}
		lines = append(lines, line)
	}
	if len(values) < 2 {
		return nil
	}
	option := valuesOf(standings[0])[axis].Option
	return []*exhibit{{
		File: file + "-" + results.Slug(option), Caption: fmt.Sprintf("Mean expected reward a round at each value of %s.", option),
		figure: figure.Sweep(figure.Labels{Title: "Reward against " + option + ": " + where, X: option, Y: "Reward a round"}, values, lines),
	}}
}

// policySweeps has a figure for each option that policies sweep, with a line for each entry and each value of its other options.
func (r *report) policySweeps(c *analysis.Contest, prefix string) (exhibits []*exhibit) {
	for i, members := range groups(finished(c), func(s *analysis.Standing) string { return s.Policy.Entry }) {
		for axis := range members[0].Policy.Swept {
			styles := map[string]figure.Style{}
			look := func(s *analysis.Standing) figure.Line {
				name := without(s.Policy.Swept, axis).After(s.Policy.Entry)
				if _, known := styles[name]; !known {
					styles[name] = figure.StyleOf(len(styles))
				}
				return figure.Line{Name: name, Style: styles[name]}
			}
			file := fmt.Sprintf("%s-sweep-%d.%d-%s", prefix, i+1, axis+1, results.Slug(members[0].Policy.Entry))
			exhibits = append(exhibits, sweepFigure(members, func(s *analysis.Standing) results.Values { return s.Policy.Swept }, axis, look, file, title(c))...)
		}
	}
	return exhibits
}

// slice is the contests of a swept environment that differ only along one axis.
type slice struct {
	axis     int
	contests []*analysis.Contest
}

// environmentSlices matches budgets by their place in the list, as a share may come to other counts.
func (r *report) environmentSlices() (all []slice) {
	for _, entry := range groups(r.contests, func(c *analysis.Contest) string { return c.Environment.Entry }) {
		for axis := range entry[0].Environment.Swept {
			for _, contests := range groups(entry, func(c *analysis.Contest) string {
				return fmt.Sprint(without(c.Environment.Swept, axis), slices.Index(c.Environment.Budgets, c.Budget))
			}) {
				all = append(all, slice{axis, contests})
			}
		}
	}
	return all
}

// where names what the contests have in common.
func (s slice) where() string {
	first := s.contests[0]
	name := without(first.Environment.Swept, s.axis).After(first.Environment.Entry)
	if slices.ContainsFunc(s.contests, func(c *analysis.Contest) bool { return c.Budget != first.Budget }) {
		return fmt.Sprintf("%s, budget %.2g%%", name, 100*float64(first.Budget)/float64(first.Environment.Arms))
	}
	return fmt.Sprintf("%s, budget %d", name, first.Budget)
}

// environmentSweeps has a figure for each slice, with a line for each policy.
func (r *report) environmentSweeps() (exhibits []*exhibit) {
	for i, part := range r.environmentSlices() {
		var standings []*analysis.Standing
		for _, c := range part.contests {
			standings = append(standings, finished(c)...)
		}
		look := func(s *analysis.Standing) figure.Line {
			return figure.Line{Name: s.Policy.Name, Style: r.styles[s.Policy.Name]}
		}
		file := fmt.Sprintf("figures/0-sweep-%d-%s", i+1, results.Slug(part.contests[0].Environment.Entry))
		exhibits = append(exhibits, sweepFigure(standings, func(s *analysis.Standing) results.Values { return s.Environment.Swept }, part.axis, look, file, part.where())...)
	}
	return exhibits
}
