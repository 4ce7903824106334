package main

import (
	"math"
	"testing"

	"cobrah/rogue"
)

// This arm has b = 1 after a rest and b = 0 after a play, so its means are high and low. At a price between those it
// is best played in every other round, and the values of that cycle have a closed form.
func TestAPlanFindsTheGainsOfACycle(t *testing.T) {
	arm := rogue.NewArm(rogue.Dynamics{K1: 1, Q1: -1})
	arm.Steepness = 4
	const theta, price = -0.5, 0.4
	rested, tired := rogue.State{B: 1}, rogue.State{B: 0}
	high := arm.Mean(theta, rested)
	low := arm.Mean(theta, tired)
	lost := discount * (high - price) / (1 + discount) // β·(V(rested) − V(tired))

	p := newPlan(&arm, false)
	for range 3 {
		p.solve(&arm, theta, price, &scratch{})
	}
	for state, want := range map[rogue.State]float64{rested: high - lost, tired: low - lost} {
		if got := p.gain(&arm, theta, state, false, 1); math.Abs(got-want) > 1e-3 {
			t.Errorf("in %v a play gains %v, want %v", state, got, want)
		}
	}
	if got := p.gain(&arm, theta, rested, false, 0); got != high {
		t.Errorf("with no future a play gains %v, want %v", got, high)
	}
}
