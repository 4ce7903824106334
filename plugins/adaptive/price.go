package main

import (
	"cmp"
	"math"
	"slices"

	"cobrah/sdk"
)

// market finds the price of a unit of cost: the dual of the knapsack in which a play may be bought in part.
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
//
// The round's choice only saves time: upgrades at a lower rate than any of its plays are looked at last.
func (m *market) price(gains [][]float64, chosen sdk.Choice) float64 {
	if m.budget == 0 {
		return 0
	}
	least := math.Inf(1)
	for k, arm := range chosen.Arms {
		action := chosen.Action(k)
		least = min(least, gains[action][arm]/float64(m.actions[action].Cost))
	}
	price := m.priceFrom(gains, least)
	if price == 0 {
		price = m.priceFrom(gains, 0)
	}
	return price
}

// priceFrom is price where only upgrades from some rate on are offered.
func (m *market) priceFrom(gains [][]float64, least float64) float64 {
	m.upgrades = m.upgrades[:0]
	for arm := range gains[1] {
		m.addUpgrades(gains, arm, least)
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

// addUpgrades walks from rest along the upper convex hull of an arm's costs and gains, as long as it rises
// at the least rate.
func (m *market) addUpgrades(gains [][]float64, arm int, least float64) {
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
		if next == 0 || best.rate < least {
			return
		}
		m.upgrades = append(m.upgrades, best)
		cost, gain = m.actions[next].Cost, gains[next][arm]
	}
}
