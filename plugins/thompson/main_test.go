package main

import (
	"testing"

	"cobrah/plugins/internal/policytest"
	"cobrah/rogue"
)

// Both arms have no state, and the steepness 4. Arm 1 is known to have θ = ½. Arm 0's θ is uniform on [0, 1], so at
// first each arm is played half the time. After a failure, arm 0's θ has a density in proportion to σ(−4θ), whose
// integral is −ln(1 + e^(−4θ))/4. So its draw is above ½ with the probability (0.1269 − 0.0181)/(0.6931 − 0.0181) =
// 0.161.
func TestWorkedExample(t *testing.T) {
	example := policytest.Example{Run: policytest.Rogue(1, 10,
		rogue.Arm{Steepness: 4, Theta: rogue.Interval{Min: 0, Max: 1}},
		rogue.Arm{Steepness: 4, Theta: rogue.Interval{Min: 0.5, Max: 0.5}},
	)}
	example.CheckRandom(t, plugin, map[string]float64{"[1 0]": 0.5, "[0 1]": 0.5})

	example.Past = []policytest.Round{policytest.Plays(map[int]float64{0: 0})}
	example.CheckRandom(t, plugin, map[string]float64{"[1 0]": 0.161, "[0 1]": 0.839})
}
