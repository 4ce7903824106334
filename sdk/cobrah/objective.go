package cobrah

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"
)

// Objective is r_g(S): the expected reward of playing a set of arms, given each
// arm's mean. It must not fall as a mean rises (the paper's Assumption 6).
//
// COBRAH-FF tries every set within the budget if there are at most 5,000.
// Otherwise it adds arms greedily, which is exact for coverage, and within
// 1 − 1/e of the best for any objective with diminishing returns.
type Objective func(means []float64, set []int) float64

// enumerable is the most sets that are all tried.
const enumerable = 5000

// best adds up to k candidates to the forced arms. Of sets that are equally good
// it takes a largest, from the earliest candidates.
func best(objective Objective, means []float64, forced, candidates []int, k int) []int {
	k = min(k, len(candidates))
	sets := 0.0
	for size := 0; size <= k && sets <= enumerable; size++ {
		sets += combin.GeneralizedBinomial(float64(len(candidates)), float64(size))
	}
	if sets <= enumerable {
		return enumerate(objective, means, forced, candidates, k)
	}
	return greedy(objective, means, forced, candidates, k)
}

// enumerate tries every set, the largest first.
func enumerate(objective Objective, means []float64, forced, candidates []int, k int) (chosen []int) {
	highest := math.Inf(-1)
	set := slices.Clone(forced)
	for size := k; size >= 0; size-- {
		places := make([]int, size)
		combinations := combin.NewCombinationGenerator(len(candidates), size)
		for combinations.Next() {
			set = set[:len(forced)]
			for _, i := range combinations.Combination(places) {
				set = append(set, candidates[i])
			}
			value := checked(objective(means, set))
			if value > highest {
				highest = value
				chosen = slices.Clone(set)
			}
		}
	}
	return chosen
}

// greedy keeps adding the arm that gains most, unless even that one loses.
func greedy(objective Objective, means []float64, forced, candidates []int, k int) []int {
	set := slices.Grow(slices.Clone(forced), k)
	left := slices.Clone(candidates)
	for range k {
		before := objective(means, set)
		highest, pick := math.Inf(-1), 0
		for i, arm := range left {
			value := checked(objective(means, append(set, arm)))
			if value > highest {
				highest, pick = value, i
			}
		}
		if highest < before {
			break
		}
		set = append(set, left[pick])
		left = slices.Delete(left, pick, pick+1)
	}
	return set
}

func checked(value float64) float64 {
	if math.IsNaN(value) {
		panic("cobrah: the objective gave NaN")
	}
	return value
}

// newCoverage is the expected number of groups with at least one success:
// Σ over groups of 1 − Π(1 − g).
func newCoverage(groups []float64) Objective {
	covered := make([]float64, int(slices.Max(groups))+1) // each group's probability of a success; 0 between calls
	return func(means []float64, set []int) (total float64) {
		for _, arm := range set {
			group := int(groups[arm])
			gain := means[arm] * (1 - covered[group])
			covered[group] += gain
			total += gain
		}
		for _, arm := range set {
			covered[int(groups[arm])] = 0
		}
		return total
	}
}
