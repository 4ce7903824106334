package knapsack

import (
	"cmp"
	"math"
	"slices"
)

// upgrade moves an arm to a dearer action, one step along the concave hull of its costs and gains.
type upgrade struct {
	arm, from, to int
	efficiency    float64 // the further gain for each unit of further cost
}

// greedy takes upgrades in falling order of efficiency, up to the first that does not fit.
// The choice is known to be optimal if all fit, or if they use up the budget.
func (p problem) greedy() (actions []int, optimal bool) {
	var upgrades []upgrade
	for arm := range p.arms {
		upgrades = p.appendHull(upgrades, arm)
	}
	slices.SortFunc(upgrades, func(a, b upgrade) int {
		if a.efficiency != b.efficiency {
			return cmp.Compare(b.efficiency, a.efficiency)
		}
		return cmp.Or(a.arm-b.arm, p.costs[a.to]-p.costs[b.to])
	})

	actions = make([]int, p.arms)
	left := p.budget
	for _, u := range upgrades {
		further := p.costs[u.to] - p.costs[u.from]
		if further > left {
			return actions, left == 0
		}
		actions[u.arm] = u.to
		left -= further
	}
	return actions, true
}

// appendHull adds an arm's upgrades from rest, each the most efficient one from where the last ended.
func (p problem) appendHull(upgrades []upgrade, arm int) []upgrade {
	last := upgrade{efficiency: math.Inf(1)}
	for {
		next := upgrade{arm: arm, from: last.to}
		for to, cost := range p.costs {
			further := cost - p.costs[next.from]
			if further <= 0 {
				continue
			}
			efficiency := (p.gains[to][arm] - p.gains[next.from][arm]) / float64(further)
			if efficiency > next.efficiency {
				next.to = to
				next.efficiency = efficiency
			}
		}
		if next.to == 0 {
			return upgrades
		}
		next.efficiency = min(next.efficiency, last.efficiency) // rounding must not put it before the last
		upgrades = append(upgrades, next)
		last = next
	}
}
