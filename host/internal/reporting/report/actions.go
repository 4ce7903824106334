package report

import (
	"fmt"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
)

// A problem with several kinds of play gets a note on their costs, a column in the ranking, a figure, and rows in
// actions.csv. A problem with one kind gets none of them.

// mostKindsInColumn is how many shares fit in a cell of the ranking.
const mostKindsInColumn = 4

func hasSeveralKinds(e results.Environment) bool { return e.Kinds() > 1 }

// hasActions reports whether any problem has several kinds of play.
func hasActions(m *results.Manifest) bool {
	return slices.ContainsFunc(m.Environments, hasSeveralKinds)
}

// aboutCosts is empty for one kind of play at a cost of 1.
func aboutCosts(e *results.Environment) string {
	if e.Kinds() == 1 && !budgetIsCost(e) {
		return ""
	}
	var costs []string
	for _, action := range e.Actions[1:] {
		costs = append(costs, fmt.Sprintf("action %s costs %d", action.Name, action.Cost))
	}
	return "The budget is what a round's plays may cost together: " + listing(costs) + "."
}

// spendingColumn has each kind's share of the budget, as in "40% / 60%".
func spendingColumn(e *results.Environment) column {
	var names []string
	for _, action := range e.Actions[1:] {
		names = append(names, action.Name)
	}
	cell := func(s *analysis.Standing) string {
		if s.Reward.N == 0 {
			return absent
		}
		var shares []string
		for _, spending := range s.Spending {
			shares = append(shares, fmt.Sprintf("%.0f%%", 100*spending.Share.Mean()))
		}
		return strings.Join(shares, " / ")
	}
	return column{header: "spent on action " + strings.Join(names, " / "), cell: cell}
}

func (r *report) spendingFigure(c *analysis.Contest, prefix string) *exhibit {
	var parts []string
	for _, action := range c.Environment.Actions[1:] {
		parts = append(parts, fmt.Sprintf("action %s (cost %d)", action.Name, action.Cost))
	}
	var splits []figure.Split
	for _, s := range drawn(c) {
		split := figure.Split{Name: labelOf(s), Style: r.styles[s.Policy.Name]}
		for _, spending := range s.Spending {
			split.Percents = append(split.Percents, 100*spending.Share.Mean())
		}
		splits = append(splits, split)
	}
	labels := figure.Labels{Title: "Spending: " + title(c), X: "Share of the budget (%)"}
	return &exhibit{
		File:    prefix + "-" + spendingFile,
		Name:    "spending",
		Caption: "How each policy spends its budget among the actions. What a bar lacks of 100% is left unspent.",
		figure:  figure.Shares(labels, parts, splits),
	}
}

func (r *report) actionsCSV() []byte {
	columns := []string{
		"policy", "action", "name", "cost",
		"plays", "plays_ci",
		"share_of_budget", "share_of_budget_ci",
	}
	return r.byStanding(columns, func(out *sheet, c *analysis.Contest, s *analysis.Standing) {
		for kind, spending := range s.Spending {
			action := c.Environment.Actions[kind+1]
			out.add(c.Contest,
				s.Policy.Name, kind+1, action.Name, action.Cost,
				spending.Plays.Mean(), spending.Plays.Half(),
				spending.Share.Mean(), spending.Share.Half(),
			)
		}
	})
}
