package results

import (
	"slices"

	"cobrah/internal/limit"
)

// Action is rest, or one kind of play.
type Action struct {
	Name string `json:"name"`
	Cost int    `json:"cost"`
}

// Costs returns the cost of each action, rest first, also where there is only the one play.
func (e *Environment) Costs() (costs []int) {
	if len(e.Actions) == 0 {
		return []int{0, 1}
	}
	for _, action := range e.Actions {
		costs = append(costs, action.Cost)
	}
	return costs
}

// Kinds returns the number of kinds of play.
func (e *Environment) Kinds() int { return max(1, len(e.Actions)-1) }

// MostPlays returns the most arms that a budget lets a policy play in a round.
func (e *Environment) MostPlays(budget int) int {
	cheapest := slices.Min(e.Costs()[1:])
	return min(e.Arms, budget/cheapest)
}

func (e *Environment) soundActions() bool {
	costs := e.Costs()
	return len(costs) > 1 && e.Kinds() <= limit.Actions && costs[0] == 0 && slices.Min(costs[1:]) >= 1
}
