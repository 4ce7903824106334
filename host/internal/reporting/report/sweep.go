package report

import (
	"fmt"
	"slices"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
)

// A sweep has an axis for each of its options, and gives a plugin one value on each.

// sweptColumns names a CSV column for each option that is swept, after one of the prefixes below.
type sweptColumns []string

const environmentColumn, policyColumn = "environment.", "policy."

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
	return cells
}

func without(values results.Values, axis int) results.Values {
	return slices.Delete(slices.Clone(values), axis, axis+1)
}

// sweepPoint is a standing in the figure of one axis.
type sweepPoint struct {
	standing *analysis.Standing
	value    results.Value // on that axis
	line     figure.Line   // that it belongs to, without points
}

// sweepFigure draws reward against the points' values. It is nil if they have only one.
func sweepFigure(points []sweepPoint, file, where string) *exhibit {
	var values []string
	var lines []figure.Line
	for _, members := range groupBy(points, func(p sweepPoint) string { return p.line.Name }) {
		line := members[0].line
		for _, p := range members {
			if !slices.Contains(values, p.value.Text) {
				values = append(values, p.value.Text)
			}
			line.Points = append(line.Points, point(slices.Index(values, p.value.Text), p.standing.Reward, 1))
		}
		lines = append(lines, line)
	}
	if len(values) < 2 {
		return nil
	}

	option := points[0].value.Option
	labels := figure.Labels{Title: "Reward against " + option + ": " + where, X: option, Y: rewardAxis}
	return &exhibit{
		File:    file + "-" + results.Slug(option),
		Caption: fmt.Sprintf("Mean expected reward a round at each value of %s.", option),
		figure:  figure.Sweep(labels, values, lines),
	}
}

// policySweeps has a figure for each option that an entry sweeps.
func policySweeps(c *analysis.Contest, prefix string) []*exhibit {
	var exhibits []*exhibit
	for i, members := range byEntry(c) {
		first := members[0].Policy
		for axis := range first.Swept {
			file := fmt.Sprintf("%s-sweep-%d.%d-%s", prefix, i+1, axis+1, results.Slug(first.Entry))
			if e := sweepFigure(policyPoints(members, axis), file, title(c)); e != nil {
				exhibits = append(exhibits, e)
			}
		}
	}
	return exhibits
}

// policyPoints puts on one line the standings that agree on the other axes.
func policyPoints(members []*analysis.Standing, axis int) []sweepPoint {
	var points []sweepPoint
	styles := map[string]figure.Style{}
	for _, s := range members {
		name := without(s.Policy.Swept, axis).After(s.Policy.Entry)
		if _, known := styles[name]; !known {
			styles[name] = figure.StyleOf(len(styles))
		}
		line := figure.Line{Name: name, Style: styles[name]}
		points = append(points, sweepPoint{standing: s, value: s.Policy.Swept[axis], line: line})
	}
	return points
}

// crossSection is the contests of a swept environment that differ only along one axis.
type crossSection struct {
	axis     int
	contests []*analysis.Contest
}

func (r *report) crossSections() []crossSection {
	var sections []crossSection
	for _, entry := range groupBy(r.contests, func(c *analysis.Contest) string { return c.Environment.Entry }) {
		for axis := range entry[0].Environment.Swept {
			// Budgets are matched by their place in the list, as a share may come to other counts.
			allButAxis := func(c *analysis.Contest) string {
				return fmt.Sprint(without(c.Environment.Swept, axis), slices.Index(c.Environment.Budgets, c.Budget))
			}
			for _, contests := range groupBy(entry, allButAxis) {
				sections = append(sections, crossSection{axis: axis, contests: contests})
			}
		}
	}
	return sections
}

// name says what the contests have in common.
func (s crossSection) name() string {
	first := s.contests[0]
	environment := without(first.Environment.Swept, s.axis).After(first.Environment.Entry)
	budgetsDiffer := slices.ContainsFunc(s.contests, func(c *analysis.Contest) bool { return c.Budget != first.Budget })
	if budgetsDiffer {
		share := 100 * float64(first.Budget) / float64(first.Environment.Arms)
		return fmt.Sprintf("%s, budget %.2g%%", environment, share)
	}
	return fmt.Sprintf("%s, budget %d", environment, first.Budget)
}

// environmentSweeps has a figure for each cross-section, with a line for each policy.
func (r *report) environmentSweeps() []*exhibit {
	var exhibits []*exhibit
	for i, section := range r.crossSections() {
		var points []sweepPoint
		for _, c := range section.contests {
			value := c.Environment.Swept[section.axis]
			for _, s := range c.Finished() {
				points = append(points, sweepPoint{standing: s, value: value, line: r.emptyLine(s)})
			}
		}
		file := fmt.Sprintf("figures/0-sweep-%d-%s", i+1, results.Slug(section.contests[0].Environment.Entry))
		if e := sweepFigure(points, file, section.name()); e != nil {
			exhibits = append(exhibits, e)
		}
	}
	return exhibits
}
