package sdk

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"cobrah/internal/knapsack"
	"cobrah/internal/topk"
)

// Best returns the plays that gain most within the budget. gains[action][arm] is what a play adds
// to resting, for each action from 1; gains[0] is nil, or all 0. No play with a negative gain is chosen.
// It passes over arms and breaks ties as [Run.Top] does, and with one kind of play it is Top
// without the negative scores. The result is valid until the next call.
//
// The choice is exact whenever arms × (budget + 1) is at most 4 million. With up to four kinds of play
// that cost at most 15, it is exact at any size. Otherwise it may fall short by less than
// the greatest gain of one arm. Its time grows as N log N in the number of arms.
func (r *Run) Best(gains [][]float64) Choice {
	costs := costsOf(r.Actions)
	checkGains(gains, len(costs), r.Arms)
	eligible := make([][]float64, len(gains))
	for action := 1; action < len(gains); action++ {
		eligible[action] = r.eligible(gains[action], new([]float64))
	}
	return best(eligible, costs, r.Budget, r.tieBreaker(), &r.selector)
}

// Best is [Run.Best] for an oracle. Ties go to the lowest arms. Give −∞ to an arm that is unavailable.
func (e *Episode) Best(gains [][]float64) Choice {
	plays := e.ownPlays()
	costs := costsOf(plays.actions)
	checkGains(gains, len(costs), len(gains[len(gains)-1]))
	return best(gains, costs, e.Budget, nil, &plays.selector)
}

func best(gains [][]float64, costs []int, budget int, rng *rand.Rand, selector *topk.Selector) (choice Choice) {
	if len(costs) == 2 { // a knapsack of equal weights, which the highest gains fill
		highest := selector.Select(gains[1], budget/costs[1], rng)
		choice.Arms = slices.DeleteFunc(highest, func(arm int) bool { return gains[1][arm] < 0 })
		return choice
	}
	for arm, action := range knapsack.Best(gains, costs, budget, rng) {
		if action > 0 {
			choice.Arms = append(choice.Arms, arm)
			choice.Actions = append(choice.Actions, action)
		}
	}
	return choice
}

func checkGains(gains [][]float64, actions, arms int) {
	if len(gains) != actions {
		panic(fmt.Sprintf("gains for %d actions, but there are %d with rest, which is action 0", len(gains), actions))
	}
	if arm := slices.IndexFunc(gains[0], func(gain float64) bool { return gain != 0 }); arm >= 0 {
		panic(fmt.Sprintf("rest gains %v for arm %d; a gain is what a play adds to rest, so that must be 0",
			gains[0][arm], arm))
	}
	for _, ofAction := range gains[1:] {
		checkScores(ofAction, arms)
	}
}

func checkScores(scores []float64, arms int) {
	if len(scores) != arms {
		panic(fmt.Sprintf("%d scores for %d arms", len(scores), arms))
	}
	for arm, score := range scores {
		if math.IsNaN(score) {
			panic(fmt.Sprintf("the score of arm %d is NaN", arm))
		}
	}
}
