package knapsack

import (
	"math"
	"slices"

	"cobrah/internal/topk"
)

// improve chooses anew for the core of a greedy choice.
//
// Why fewer than 2C arms need change: the greedy choice is the best at some price for the budget, so a set of
// changes whose costs sum to 0 or less gains nothing. A best choice spends less than C more. Its changes of
// cost, each at most C in size, can therefore be ordered so that all partial sums lie in (−C, C]. Among 2C
// changes two partial sums would be equal, and the changes between them could be undone at no loss.
func (p problem) improve(actions []int, maxCells int) {
	left := p.budget - p.cost(actions)
	for changes := min(2*slices.Max(p.costs)-1, p.arms); changes > 0; changes /= 2 {
		core := p.core(actions, changes)
		budget := left
		for _, arm := range core {
			budget += p.costs[actions[arm]]
		}
		if len(core)*(budget+1) <= maxCells {
			p.solve(core, budget, actions)
			return
		}
	}
}

// core returns, in rising order, the arms that are among the count best for some change of action.
func (p problem) core(actions []int, count int) (core []int) {
	armsAt := make([][]int, len(p.costs))
	for arm, action := range actions {
		armsAt[action] = append(armsAt[action], arm)
	}

	var selector topk.Selector
	var differences []float64
	for from, arms := range armsAt {
		for to := range p.costs {
			if to == from {
				continue
			}
			differences = differences[:0]
			for _, arm := range arms {
				differences = append(differences, p.gains[to][arm]-p.gains[from][arm])
			}
			for _, place := range selector.Select(differences, count, nil) {
				core = append(core, arms[place])
			}
		}
	}
	slices.Sort(core)
	return slices.Compact(core)
}

// solve sets the actions of some arms to the best within a budget, by Bellman's recursion over the first k of them:
//
//	Vₖ(b) = max over a with cost(a) ≤ b of  gain(a, k) + Vₖ₋₁(b − cost(a)),   V₀ = 0
func (p problem) solve(arms []int, budget int, actions []int) {
	width := budget + 1
	value := make([]float64, width)
	before := make([]float64, width)
	decisions := make([]uint8, len(arms)*width)
	for k, arm := range arms {
		copy(before, value)
		decision := decisions[k*width:][:width]
		for action := 1; action < len(p.costs); action++ {
			gain, cost := p.gains[action][arm], p.costs[action]
			if math.IsInf(gain, -1) {
				continue
			}
			for b := cost; b <= budget; b++ {
				if with := before[b-cost] + gain; with > value[b] {
					value[b] = with
					decision[b] = uint8(action)
				}
			}
		}
	}

	for k, arm := range slices.Backward(arms) {
		actions[arm] = int(decisions[k*width+budget])
		budget -= p.costs[actions[arm]]
	}
}
