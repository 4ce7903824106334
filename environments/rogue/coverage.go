package rogue

import (
	"cmp"
	"slices"

	"cobrah/environments/internal/cohort"
	"cobrah/sdk"
)

// groupsOf returns each arm's group: the file's, or else one of count in turn.
func groupsOf(source *cohort.Source, count int) []int {
	if source.Groups != nil {
		return source.Groups
	}
	groups := make([]int, source.Arms)
	for arm := range groups {
		groups[arm] = arm % count
	}
	return groups
}

func countGroups(groups []int) int { return slices.Max(groups) + 1 }

// coverage is the objective that counts the groups with at least one success.
// A group whose played arms have the means g is covered with the chance 1 − Π(1 − g).
type coverage struct {
	groups []int // of each arm
	// For each group, over the arms counted so far: its chance of a success, and 1 if it had one.
	chances, covered []float64
	order            []int
}

func newCoverage(groups []int) *coverage {
	return &coverage{
		groups:  groups,
		chances: make([]float64, countGroups(groups)),
		covered: make([]float64, countGroups(groups)),
	}
}

// addArm raises a group's chance of a success by that of one more arm, and returns the rise.
func addArm(groupChance *float64, armChance float64) float64 {
	rise := armChance * (1 - *groupChance)
	*groupChance += rise
	return rise
}

// reward returns how many groups the played arms' outcomes cover, and how many they were expected to.
func (c *coverage) reward(played []sdk.Outcome, mean func(arm int) float64) (reward, expected float64) {
	clear(c.chances)
	clear(c.covered)
	for _, outcome := range played {
		group := c.groups[outcome.Arm]
		reward += addArm(&c.covered[group], outcome.Value)
		expected += addArm(&c.chances[group], mean(outcome.Arm))
	}
	return reward, expected
}

// marginalGains replaces each arm's score by what it adds to the better arms of its
// group. Gains fall within a group, so the highest ones form the best set.
func (c *coverage) marginalGains(scores []float64, mean func(arm int) float64) {
	c.order = c.order[:0]
	for arm := range scores {
		c.order = append(c.order, arm)
	}
	bestFirst := func(a, b int) int { return cmp.Compare(scores[b], scores[a]) }
	slices.SortStableFunc(c.order, bestFirst)

	clear(c.chances)
	for _, arm := range c.order {
		scores[arm] = addArm(&c.chances[c.groups[arm]], mean(arm))
	}
}
