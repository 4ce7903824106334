package rogue

import (
	"cmp"
	"slices"

	"cobrah/environments/internal/cohort"
	"cobrah/sdk"
)

func groupsOf(source *cohort.Source, count int) []int {
	if source.File != nil && source.File.Groups != nil {
		return source.File.Groups
	}
	groups := make([]int, source.Arms)
	for arm := range groups {
		groups[arm] = arm % count
	}
	return groups
}

// coverage is the objective that counts the groups with at least one success.
type coverage struct {
	groups       []int
	chance, luck []float64 // for each group: of a success so far, and whether it had one
	order        []int
}

func newCoverage(groups []int) *coverage {
	count := slices.Max(groups) + 1
	return &coverage{groups: groups, chance: make([]float64, count), luck: make([]float64, count)}
}

// add raises a group's chance by one more arm's, and returns the rise.
func add(chance *float64, mean float64) float64 {
	gain := mean * (1 - *chance)
	*chance += gain
	return gain
}

func (c *coverage) reward(played []sdk.Outcome, mean func(arm int) float64) (reward, expected float64) {
	clear(c.chance)
	clear(c.luck)
	for _, o := range played {
		reward += add(&c.luck[c.groups[o.Arm]], o.Value)
		expected += add(&c.chance[c.groups[o.Arm]], mean(o.Arm))
	}
	return reward, expected
}

// gains replaces each arm's score by what it adds to the better arms of its
// group. Gains fall within a group, so the highest ones form the best set.
func (c *coverage) gains(scores []float64, mean func(arm int) float64) {
	c.order = c.order[:0]
	for arm := range scores {
		c.order = append(c.order, arm)
	}
	slices.SortStableFunc(c.order, func(a, b int) int { return cmp.Compare(scores[b], scores[a]) })
	clear(c.chance)
	for _, arm := range c.order {
		scores[arm] = add(&c.chance[c.groups[arm]], mean(arm))
	}
}
