//go:build long

package rogue

import (
	"math/rand/v2"
	"testing"
)

func TestLongAllSolversMatchBruteForce(t *testing.T) {
	matchBruteForce(t, map[string]float64{"solver-300": 1, "solver-300-narrow": 0.2})
}

func TestLongFastSolverMatchesPlainOnLongMemories(t *testing.T) {
	for seed := range 40 {
		rng := rand.New(rand.NewPCG(8, uint64(seed)))
		s := drawCohort(rng, 1, 2, 1, 0)[0]
		difference := differenceFromPlain(rng, s, tuned(pick(rng, 1, 0.2)), 300)
		if difference != "" {
			t.Errorf("seed %d: %s", seed, difference)
		}
	}
}
