package main

import (
	"testing"

	"cobrah/plugins/internal/policytest"
)

// Both arms start in state 1, which pays 1. Arm 0 is played twice and stays there. Arm 1 rests, falls to state 0, and
// comes back.
//
//	round 1   arm 0: Q(1, play) = (1 + 0)/2 = ½               arm 1: Q(1, rest) = (1 + 0)/2 = ½
//	round 2   arm 0: Q(1, play) = ½ + (1 + ½ − ½)/3 = 5/6     arm 1: Q(0, rest) = (0 + ½)/2 = ¼
//
// The indices in state 1 are 5/6 and −½. Round 3 is random with the probability 2/(2 + 3), and half of that goes to arm
// 1.
func TestWorkedExample(t *testing.T) {
	unknown := policytest.TwoState([2]float64{0.5, 0.5}, [2]float64{0.5, 0.5})
	example := policytest.Example{
		Run:  policytest.Markov(1, 10, unknown, unknown),
		Past: []policytest.Round{{Played: []int{0}, States: []int{1, 0}}, {Played: []int{0}, States: []int{1, 1}}},
	}
	example.States = []int{1, 1}
	example.CheckRandom(t, plugin, map[string]float64{"[1 0]": 0.8, "[0 1]": 0.2}, []float64{5.0 / 6, -0.5})
}
