package main

import (
	"cmp"
	"math"
	"slices"

	"cobrah/sdk"
)

// linearRelaxation finds the price λ of a unit of cost. Choosing the round's plays is a multiple-choice knapsack. In
// its linear relaxation a play may be bought in part, and λ is the dual value of the budget.
type linearRelaxation struct {
	actions  []sdk.Action
	budget   int
	upgrades []upgrade // refilled for each round
}

// upgrade takes an arm from one action to a dearer action.
type upgrade struct {
	cost int     // the further cost
	rate float64 // the further gain, for each unit of the further cost
}

// price buys upgrades in falling order of their rates, and returns the rate of the upgrade that uses up the budget.
// With one kind of play, that is the least gain that is chosen. If budget is left over, the price is 0.
//
// The round's choice is given only to save time: upgrades at a lower rate than any of its plays are looked at last.
func (r *linearRelaxation) price(gains [][]float64, chosen sdk.Choice) float64 {
	if r.budget == 0 {
		return 0
	}
	minRate := math.Inf(1)
	for k, arm := range chosen.Arms {
		action := chosen.Action(k)
		minRate = min(minRate, gains[action][arm]/float64(r.actions[action].Cost))
	}
	price := r.priceFrom(gains, minRate)
	if price == 0 {
		price = r.priceFrom(gains, 0)
	}
	return price
}

// priceFrom is price, where only the upgrades with a rate of at least minRate are offered.
func (r *linearRelaxation) priceFrom(gains [][]float64, minRate float64) float64 {
	r.upgrades = r.upgrades[:0]
	for arm := range gains[1] {
		r.addUpgrades(gains, arm, minRate)
	}
	slices.SortFunc(r.upgrades, func(a, b upgrade) int { return cmp.Compare(b.rate, a.rate) })

	left := r.budget
	for _, u := range r.upgrades {
		left -= u.cost
		if left <= 0 {
			return u.rate
		}
	}
	return 0
}

// addUpgrades adds an arm's upgrades. It walks from rest along the upper convex hull of the arm's costs and gains, for
// as long as the hull rises by at least minRate.
func (r *linearRelaxation) addUpgrades(gains [][]float64, arm int, minRate float64) {
	cost, gain := 0, 0.0
	for {
		best, next := upgrade{}, 0
		for action := 1; action < len(gains); action++ {
			more := r.actions[action].Cost - cost
			rate := (gains[action][arm] - gain) / float64(more)
			if more > 0 && rate > best.rate {
				best, next = upgrade{cost: more, rate: rate}, action
			}
		}
		if next == 0 || best.rate < minRate {
			return
		}
		r.upgrades = append(r.upgrades, best)
		cost, gain = r.actions[next].Cost, gains[next][arm]
	}
}
