package main

import (
	"maps"
	"slices"
	"strings"

	"cobrah/sdk"
)

// defaultCategory is the name of the column of groups in a table of arms.
const defaultCategory = "group"

// group is the arms that share a value of a category.
type group struct {
	size   int     // of its arms, those that are available
	earned float64 // the sum, over the rounds so far, of its arms' mean reward
	curve  []point // of v, by rising plays
}

// point is a number of plays a round, and the mean reward of a group's arms with so many.
type point struct{ plays, reward float64 }

// value returns v: straight between the curve's points, and level after the last.
func (g *group) value(plays float64) float64 {
	next := slices.IndexFunc(g.curve, func(p point) bool { return p.plays > plays })
	switch next {
	case -1:
		return g.curve[len(g.curve)-1].reward
	case 0:
		return g.curve[0].reward
	}
	from, to := g.curve[next-1], g.curve[next]
	return from.reward + (to.reward-from.reward)*(plays-from.plays)/(to.plays-from.plays)
}

// groupsOf numbers each arm's group from 0. The groups are the values of the feature that the option by names,
// or else the columns NAME=value of that category. Arms that are in none of those make one more group.
func groupsOf(run *sdk.Run) []int {
	by := run.Options.Text("by")
	names := slices.Sorted(maps.Keys(run.Features))
	values, found := run.Features[by]
	if !found {
		values = make([]float64, run.Arms)
		for number, name := range names {
			if !strings.HasPrefix(name, by+"=") {
				continue
			}
			found = true
			for arm, isMember := range run.Features[name] {
				if isMember != 0 {
					values[arm] = float64(number + 1)
				}
			}
		}
	}

	switch {
	case found:
	case by == defaultCategory:
		run.Warn("the arms have no category %q, so all are one group, and only their Whittle indices count", by)
	default:
		run.Fail("by is %q, but the arms have no such feature or category; their features are %q", by, names)
	}

	distinct := slices.Compact(slices.Sorted(slices.Values(values)))
	if len(distinct) > mostGroups {
		run.Fail("%s has %d values, and the limit is %d groups; name a category", by, len(distinct), mostGroups)
	}
	groups := make([]int, run.Arms)
	for arm, value := range values {
		groups[arm], _ = slices.BinarySearch(distinct, value)
	}
	return groups
}

// mostGroups is a chosen limit, as a round's time grows with the square of their number.
const mostGroups = 200
