//go:build long

package rogue

import "testing"

func TestLongAllSolversMatchBruteForce(t *testing.T) {
	matchBruteForce(t, map[string]float64{"solver-300": 1, "solver-300-narrow": 0.2})
}
