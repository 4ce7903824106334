package check

import (
	_ "embed"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/results"
)

// bundledProblems is what a policy is tried on, unless the user gives an experiment.
//
//go:embed problems.yaml
var bundledProblems []byte

// longestHorizon keeps the check quick on a user's experiment.
const longestHorizon = 50

// problems is a policy's series, by the edge that they try.
type problems struct {
	usual      []results.Series // with a choice to make
	singleArm  []results.Series
	fullBudget []results.Series // with a budget for all arms
}

// leastBudget buys one of the cheapest play.
func leastBudget(e *results.Environment) int { return slices.Min(e.Costs()[1:]) }

// mostBudget buys the dearest play for every arm.
func mostBudget(e *results.Environment) int { return e.Arms * slices.Max(e.Costs()) }

// sortProblems also shortens the contests' horizons.
func sortProblems(contests []results.Contest) problems {
	var p problems
	for _, c := range contests {
		c.Environment.Horizon = min(c.Environment.Horizon, longestHorizon)
		switch {
		case c.Environment.Arms == 1:
			p.singleArm = append(p.singleArm, c.Policies...)
		case c.Budget == mostBudget(c.Environment):
			p.fullBudget = append(p.fullBudget, c.Policies...)
		default:
			p.usual = append(p.usual, c.Policies...)
		}
	}
	return p
}

// withoutLastResorts drops the contests that a sound policy may not be meant for, unless it suits no other.
//
// Many take outcomes for 0 or 1, which Gaussian ones are not. Others have no use for states, so Markov arms are
// kept only if the policy names their model, or the user chose the problems.
func withoutLastResorts(contests []results.Contest, namedModels []string, userChose bool) []results.Contest {
	isLastResort := func(c results.Contest) bool {
		model := c.Environment.Model
		if strings.HasPrefix(model, "markov") {
			return !userChose && !slices.Contains(namedModels, model)
		}
		return model == "rogue-gaussian"
	}
	others := slices.DeleteFunc(slices.Clone(contests), isLastResort)
	suits := func(c results.Contest) bool { return c.Policies != nil }
	if slices.ContainsFunc(others, suits) {
		return others
	}
	return contests
}
