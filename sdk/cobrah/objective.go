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

func enumerate(objective Objective, means []float64, forced, candidates []int, k int) (chosen []int) {
	highest, set := math.Inf(-1), slices.Clone(forced)
	for size := k; size >= 0; size-- {
		places := make([]int, size)
		for all := combin.NewCombinationGenerator(len(candidates), size); all.Next(); {
			set = set[:len(forced)]
			for _, i := range all.Combination(places) {
				set = append(set, candidates[i])
			}
			if value := checked(objective(means, set)); value > highest {
				highest, chosen = value, slices.Clone(set)
			}
		}
	}
	return chosen
}

func greedy(objective Objective, means []float64, forced, candidates []int, k int) []int {
	set, left := slices.Grow(slices.Clone(forced), k), slices.Clone(candidates)
	for range k {
		now, highest, pick := objective(means, set), math.Inf(-1), 0
		for i, arm := range left {
			if value := checked(objective(means, append(set, arm))); value > highest {
				highest, pick = value, i
			}
		}
		if highest < now {
			break
		}
		set, left = append(set, left[pick]), slices.Delete(left, pick, pick+1)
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
	covered := make([]float64, int(slices.Max(groups))+1)
	return func(means []float64, set []int) (total float64) {
		for _, arm := range set {
			gain := means[arm] * (1 - covered[int(groups[arm])])
			covered[int(groups[arm])] += gain
			total += gain
		}
		for _, arm := range set {
			covered[int(groups[arm])] = 0
		}
		return total
	}
}
