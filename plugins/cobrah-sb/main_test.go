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
// Only the outcomes of plays count. With an exploration of ½, in round 21:
//
//	        n    ĝ     g        KL       V
//	arm 0   20   0.5   0.6902   0.0742   0.1447
//	arm 1   5    0.4   0.7089   0.1951   0.3975
func TestWorkedExample(t *testing.T) {
	example := policytest.OftenAndSeldom()
	example.Options = sdk.Options{"exploration": 0.5}
	example.Tolerance = 3e-4 // the solver's accuracy
	example.Check(t, plugin, []int{0, 1}, []float64{0.6902, 0.7089})
}
