package history

import (
	"fmt"
	"slices"
	"strings"
)

// Rest is the action of someone who is not contacted. The kinds of contact follow, from 1.
const Rest = 0

// RestName is the word for no contact, in a log and in a list.
const RestName = "none"

// Kind is a kind of contact: its word in the log, and what one costs.
type Kind struct {
	Name string
	Cost int
}

// Kinds are a programme's kinds of contact, in the order of their actions. Nil stands for the one play, at cost 1.
type Kinds []Kind

// Named reports whether the user has named the kinds.
func (k Kinds) Named() bool { return len(k) > 0 }

// Count returns the number of kinds, which is the last action.
func (k Kinds) Count() int { return max(1, len(k)) }

// Actions returns the action of each kind.
func (k Kinds) Actions() (actions []int) {
	for action := 1; action <= k.Count(); action++ {
		actions = append(actions, action)
	}
	return actions
}

// Cost returns what an action costs.
func (k Kinds) Cost(action int) int {
	if action == Rest || !k.Named() {
		return action
	}
	return k[action-1].Cost
}

// Costs returns the cost of each action, rest first.
func (k Kinds) Costs() []int {
	costs := []int{0}
	for _, action := range k.Actions() {
		costs = append(costs, k.Cost(action))
	}
	return costs
}

// Cheapest returns the first of the kinds that cost least.
func (k Kinds) Cheapest() (action int) {
	costs := k.Costs()
	return slices.Index(costs, slices.Min(costs[1:]))
}

// CostOfAll returns the most that could be spent on so many people.
func (k Kinds) CostOfAll(people int) int { return people * slices.Max(k.Costs()) }

// Name returns the word for an action.
func (k Kinds) Name(action int) string {
	switch {
	case action == Rest:
		return RestName
	case !k.Named():
		return "contact"
	}
	return k[action-1].Name
}

// Names returns the word for each kind.
func (k Kinds) Names() (names []string) {
	for _, action := range k.Actions() {
		names = append(names, k.Name(action))
	}
	return names
}

// Tally words a count for each action, rest aside, as "text 120, call 70".
func (k Kinds) Tally(counts []int) string {
	var parts []string
	for _, action := range k.Actions() {
		parts = append(parts, fmt.Sprintf("%s %d", k.Name(action), counts[action]))
	}
	return strings.Join(parts, ", ")
}
