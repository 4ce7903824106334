package main

import (
	"testing"

	"cobrah/plugins/internal/policytest"
	"cobrah/sdk"
)

// An arm with no state, and n outcomes of mean ĝ, has the upper bound g that solves
//
//	KL(g ‖ ĝ) = exploration·√(min(¼, V)·ln t / n),   with V = (g − ĝ)²/(ĝ(1 − ĝ)).
//
// Every outcome seen counts. With an exploration of ½, in round 21:
//
//	        n    ĝ     g        KL       V
//	arm 0   20   0.5   0.6902   0.0742   0.1447
//	arm 1   20   0.1   0.2547   0.0975   0.2658
func TestWorkedExample(t *testing.T) {
	example := policytest.OftenAndSeldom()
	example.Options = sdk.Options{"exploration": 0.5}
	example.Tolerance = 3e-4 // the solver's accuracy
	example.Check(t, plugin, []int{1, 0}, []float64{0.6902, 0.2547})
}
