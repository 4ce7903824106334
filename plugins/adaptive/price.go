package main

import (
	"cmp"
	"slices"

	"cobrah/sdk"
)

// market finds the price of a unit of cost: the dual of the knapsack in which a play may be bought in part
// (Sinha and Zoltners 1979).
type market struct {
	actions  []sdk.Action
	budget   int
	upgrades []upgrade // refilled for each round
}

// upgrade takes an arm from one action to a dearer one.
type upgrade struct {
	cost int
	rate float64 // what it gains for each unit of that
}

// price buys the upgrades with the highest rates, and returns the rate of the one that uses up the budget.
// With one kind of play, that is the least gain that is chosen. Budget to spare is free.
func (m *market) price(gains [][]float64) float64 {
	if m.budget == 0 {
		return 0
	}
	m.upgrades = m.upgrades[:0]
	for arm := range gains[1] {
		m.addUpgrades(gains, arm)
	}
	slices.SortFunc(m.upgrades, func(a, b upgrade) int { return cmp.Compare(b.rate, a.rate) })

	left := m.budget
	for _, u := range m.upgrades {
		left -= u.cost
		if left <= 0 {
			return u.rate
		}
	}
	return 0
}

// addUpgrades walks from rest along the upper convex hull of an arm's costs and gains, as long as it rises.
func (m *market) addUpgrades(gains [][]float64, arm int) {
	cost, gain := 0, 0.0
	for {
		best, next := upgrade{}, 0
		for action := 1; action < len(gains); action++ {
			more := m.actions[action].Cost - cost
			rate := (gains[action][arm] - gain) / float64(more)
			if more > 0 && rate > best.rate {
				best, next = upgrade{cost: more, rate: rate}, action
			}
		}
		if next == 0 {
			return
		}
		m.upgrades = append(m.upgrades, best)
		cost, gain = m.actions[next].Cost, gains[next][arm]
	}
}
