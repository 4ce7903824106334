// Package knapsack gives each arm one action, so that the gains are greatest within a budget B:
//
//	max Σᵢ gain(aᵢ, i)   subject to   Σᵢ cost(aᵢ) ≤ B
//
// This is the multiple-choice knapsack (Kellerer, Pferschy and Pisinger, Knapsack Problems, 2004, chapter 11).
// It is solved in three steps, in time N log N for N arms.
//
//  1. The greedy method solves the linear relaxation, and stops before the first upgrade that does not fit.
//  2. With C the greatest cost, some best choice differs from the greedy one in fewer than 2C arms. So only the
//     core can matter: for each change from one action to another, the 2C − 1 arms that gain most by it.
//  3. Dynamic programming over the budget chooses anew for the core.
//
// The result is exact unless the core's table would have more than [MaxCells] cells. The core is then cut
// down, and the result falls short of the best by less than the greatest gain of one arm.
package knapsack

import (
	"math"
	"math/rand/v2"
	"slices"

	"cobrah/internal/topk"
)

// MaxCells bounds the table of step 3, which has a byte for each arm of the core and each amount that those
// may spend. Filling it takes some hundredths of a second.
const MaxCells = 1 << 22

// problem holds only what can be chosen.
type problem struct {
	gains  [][]float64 // by action, then arm: over rest, at most 1 unless it was infinite, and −∞ if of no use
	costs  []int       // with no common divisor
	budget int
	arms   int
}

// Best returns each arm's action. gains[action][arm] is what a play adds to rest, and gains[0] is not read.
// No gain may be NaN. A play that gains nothing is not chosen, and a gain of +∞ outweighs all finite ones.
// costs[0] is 0 and the other costs are at least 1.
//
// Among equal choices rng draws one, or if it is nil the lowest arms are preferred.
func Best(gains [][]float64, costs []int, budget int, rng *rand.Rand) (actions []int) {
	return best(gains, costs, budget, rng, MaxCells)
}

// Plays returns the arms that gain most and their actions. With several kinds of play it is [Best], and the arms are
// in rising order. With one, all weights are equal, so it is the highest gains that are not negative: the arms are
// then in the selector's memory and in any order, and the actions are nil.
func Plays(gains [][]float64, costs []int, budget int, rng *rand.Rand, selector *topk.Selector) (arms, actions []int) {
	if len(costs) == 2 {
		highest := selector.Select(gains[1], budget/costs[1], rng)
		return slices.DeleteFunc(highest, func(arm int) bool { return gains[1][arm] < 0 }), nil
	}
	for arm, action := range Best(gains, costs, budget, rng) {
		if action > 0 {
			arms = append(arms, arm)
			actions = append(actions, action)
		}
	}
	return arms, actions
}

func best(gains [][]float64, costs []int, budget int, rng *rand.Rand, maxCells int) (actions []int) {
	order := make([]int, len(gains[1]))
	for i := range order {
		order[i] = i
	}
	if rng != nil {
		rng.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	}

	p := newProblem(gains, costs, budget, order)
	chosen, optimal := p.greedy()
	if !optimal {
		p.improve(chosen, maxCells)
	}

	actions = make([]int, p.arms)
	for i, arm := range order {
		actions[arm] = chosen[i]
	}
	return actions
}

// newProblem puts the arms in an order, and scales the gains so that no sum of them overflows.
func newProblem(gains [][]float64, costs []int, budget int, order []int) problem {
	p := problem{arms: len(order), gains: [][]float64{make([]float64, len(order))}}
	scale := greatestFinite(gains[1:])
	for action := 1; action < len(costs); action++ {
		scaled := make([]float64, p.arms)
		for i, arm := range order {
			switch gain := gains[action][arm]; {
			case gain <= 0 || costs[action] > budget:
				scaled[i] = math.Inf(-1)
			case math.IsInf(gain, 1):
				scaled[i] = float64(p.arms + 1)
			default:
				scaled[i] = gain / scale
			}
		}
		p.gains = append(p.gains, scaled)
	}

	unit := 0
	for _, cost := range costs {
		unit = gcd(unit, cost)
	}
	p.costs = slices.Clone(costs)
	for action := range p.costs {
		p.costs[action] /= unit
	}
	p.budget = budget / unit
	return p
}

func greatestFinite(gains [][]float64) (greatest float64) {
	for _, ofAction := range gains {
		for _, gain := range ofAction {
			if gain > greatest && !math.IsInf(gain, 1) {
				greatest = gain
			}
		}
	}
	return greatest
}

// gcd is Euclid's greatest common divisor.
func gcd(a, b int) int {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// cost returns what some actions cost together.
func (p problem) cost(actions []int) (total int) {
	for _, action := range actions {
		total += p.costs[action]
	}
	return total
}
