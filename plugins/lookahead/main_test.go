package main

import (
	"testing"

	"cobrah/plugins/internal/policytest"
	"cobrah/rogue"
)

// Both θ are known. Arm 0 has the mean σ(2) = 0.8808 after a rest, and σ(−2) after a play, so its best plan alternates.
// A play then gains 0.8808 − β·(0.8808 − λ)/(1 + β), with β = 0.99. Arm 1 never tires, and gains its mean, 0.5498.
//
// In round 1 the price λ is 0, and arm 0 gains only 0.4426. The price then moves half the way to arm 1's gain, to
// 0.2749, at which arm 0 gains 0.5794.
func TestWorkedExample(t *testing.T) {
	exactly := func(value float64) rogue.Interval { return rogue.Interval{Min: value, Max: value} }
	tiring := rogue.Arm{Dynamics: rogue.Dynamics{K1: 1, Q1: -1}, Steepness: 4, Theta: exactly(-0.5), B0: exactly(1)}
	steady := rogue.Arm{Steepness: 4, Theta: exactly(0.05)}
	example := policytest.Example{Run: policytest.Rogue(1, 100, tiring, steady), Tolerance: tolerance}
	example.Check(t, plugin, []int{0, 1}, []float64{0.4426, 0.5498})

	example.Past = []policytest.Round{policytest.Plays(map[int]float64{1: 1})}
	example.Check(t, plugin, []int{1, 0}, []float64{0.5794, 0.5498})
}

// Arm 0's θ is uniform on [0, 1], with the mean ½ and the deviation 0.2887. With nine rounds left its optimistic θ is
// ½ + 0.7·0.2887·√ln(1 + 0.2·9·0.2887²) = 0.5755, which beats arm 1's known 0.55. In the last round it has no bonus.
func TestWorkedExampleOfTheBonus(t *testing.T) {
	example := policytest.Example{Run: policytest.Rogue(1, 10,
		rogue.Arm{Steepness: 1, Theta: rogue.Interval{Min: 0, Max: 1}},
		rogue.Arm{Steepness: 1, Theta: rogue.Interval{Min: 0.55, Max: 0.55}},
	)}
	example.Check(t, plugin, []int{1, 0}, []float64{0.6400, 0.6341})

	example.Horizon = 1
	example.Check(t, plugin, []int{0, 1}, []float64{0.6225, 0.6341})
}
