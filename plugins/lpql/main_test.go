package main

import (
	"testing"

	"cobrah/plugins/internal/policytest"
	"cobrah/sdk"
)

// Three arms of one state pay r = 1, 0.8 and 0.2 for a play. With γ = ½ the five prices are 0, ½, 1, 1½ and 2, and with
// a budget of 1, J(λ) = 2λ + Σ max Q. With a period of 1 the nth visit has the step 0.8/n, and ε = 0.99/t.
//
// All arms are played, and then all rest. With u = r − λ, that leaves Q(play) = 0.8·u and Q(rest) = 0.32·max(u, 0).
// J(0) = 1.6 is below J(½) = 1.64, so the price is still 0, and the gains are 0.48·r.
//
// After one more play, Q(play) = 0.8·u + 0.4·(u + 0.4·u − 0.8·u) = 1.04·u where u > 0, and 0.88·u elsewhere. Now J is
// 2.08, 1.832 and 2 at the first three prices, so the price is ½, and the gains are Q(play) + ½ − Q(rest).
func TestWorkedExample(t *testing.T) {
	allPlayed := policytest.Round{Played: []int{0, 1, 2}}
	example := policytest.Example{
		Run:  policytest.Markov(1, 10, policytest.OneState(1), policytest.OneState(0.8), policytest.OneState(0.2)),
		Past: []policytest.Round{allPlayed, {}},
	}
	example.Options = sdk.Options{"discount": 0.5, "prices": 5, "period": 1}
	choices := func(epsilon float64) map[string]float64 {
		return map[string]float64{"[1 0 0]": 1 - 2*epsilon/3, "[0 1 0]": epsilon / 3, "[0 0 1]": epsilon / 3}
	}
	example.CheckRandom(t, plugin, choices(0.99/3), []float64{0.48, 0.384, 0.096})

	example.Past = append(example.Past, allPlayed)
	example.CheckRandom(t, plugin, choices(0.99/4), []float64{0.86, 0.716, 0.236})
}

// The arm has only rested, for a reward of 1, so a play seems to lose. It is played even so, unless spend_all is off.
// Then only a random round plays it, and round 2 is one with the probability 0.99/2.
func TestTheWholeBudgetIsSpentByDefault(t *testing.T) {
	example := policytest.Example{
		Run:  policytest.Markov(1, 10, policytest.TwoState([2]float64{1, 1}, [2]float64{1, 1})),
		Past: []policytest.Round{{States: []int{1}}},
	}
	example.States = []int{1}
	example.Options = sdk.Options{"period": 1}
	example.CheckRandom(t, plugin, map[string]float64{"[1]": 1}, []float64{-0.8})

	example.Options["spend_all"] = false
	example.CheckRandom(t, plugin, map[string]float64{"[1]": 0.495, "[0]": 0.505})
}
