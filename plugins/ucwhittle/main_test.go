package main

import (
	"math"
	"slices"
	"testing"

	"cobrah/plugins/internal/policytest"
	"cobrah/sdk"
)

// In episode k = 2, with N = 2 arms of S = 2 states and n = 100 visits to each row, the radius is
// √(4·ln(256/0.001)/100) = 0.7058. Optimism moves half of that to the good state, in each row that has led to the bad
// one. So a play adds 1 − 0.3529 to arm 0's probability of the good state, and takes as much from arm 1's. With the
// discount 0.9, the indices are ±0.9·0.6471.
func TestWorkedExample(t *testing.T) {
	example := policytest.HelpedAndHarmed(100)
	example.Options = sdk.Options{"episode": len(example.Past)}
	example.Check(t, plugin, []int{1, 0}, []float64{0.5824, -0.5824})
}

// Each arm is known to stay in its state, and a play pays 1 in state 1 alone. So at the price λ and the discount 0.9,
// state 1 is worth (1 − λ)/(1 − 0.9) more than state 0. A budget of 2 reaches down to the index 0.7, which makes that
// 3.
func TestThePriceIsTheLowestIndexThatTheBudgetReaches(t *testing.T) {
	stay := [][]float64{{1, 0}, {0, 1}}
	chain := &sdk.ActionChain{Rewards: [][]float64{{0, 0}, {0, 1}}, Transitions: [][][]float64{stay, stay}}
	run := policytest.Markov(2, 10, slices.Repeat([]*sdk.ActionChain{chain}, 4)...)
	run.Options = sdk.Options{"exploration": 0.0, "discount": 0.9, "episode": 1}
	p := newUCWhittle(&run).(*ucWhittle)
	for arm, index := range []float64{0.2, 0.9, 0.7, 0.1} {
		p.Indices[arm][0] = index
		p.counts[arm].Transitions = [2][][]float64{stay, stay}
	}
	p.startEpisode()
	if got := p.values[0][1] - p.values[0][0]; math.Abs(got-3) > 1e-3 {
		t.Errorf("state 1 is worth %v more than state 0, want 3", got)
	}
}
