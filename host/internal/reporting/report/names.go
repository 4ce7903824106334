package report

import (
	"fmt"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
)

// label is a policy's name for a reader. It says so if the policy is held to one kind of play.
func label(p *results.Plugin) string { return withAction(p.Name, p) }

// withAction leaves alone a name that has the action already, as namesakes are given.
func withAction(name string, p *results.Plugin) string {
	action := results.Values{{Option: "action", Text: p.Action}}
	if p.Action == "" || strings.Contains(name, action.After("")) {
		return name
	}
	return action.After(name)
}

func labelOf(s *analysis.Standing) string { return label(s.Policy) }

// budgetIsCost is false where a budget is a number of arms, as every play costs 1.
func budgetIsCost(e *results.Environment) bool { return slices.Max(e.Costs()) > 1 }

func title(c *analysis.Contest) string {
	if budgetIsCost(c.Environment) {
		return fmt.Sprintf("%s, budget %d for %d arms", c.Environment.Name, c.Budget, c.Environment.Arms)
	}
	return fmt.Sprintf("%s, budget %d of %d", c.Environment.Name, c.Budget, c.Environment.Arms)
}

// problemName is shorter than the title.
func problemName(c *analysis.Contest) string {
	if len(c.Environment.Budgets) > 1 {
		return fmt.Sprintf("%s, budget %d", c.Environment.Name, c.Budget)
	}
	return c.Environment.Name
}

func budgetAxis(e *results.Environment) string {
	if budgetIsCost(e) {
		return "Budget (cost a round)"
	}
	return "Budget (plays a round)"
}
