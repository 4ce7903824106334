package cobrah

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/combin"

	"cobrah/rogue"
	"cobrah/sdk"
)

// covered is coverage by its definition.
func covered(groups, means []float64, set []int) (total float64) {
	for group := range int(slices.Max(groups)) + 1 {
		missed := 1.0
		for _, arm := range set {
			if int(groups[arm]) == group {
				missed *= 1 - means[arm]
			}
		}
		total += 1 - missed
	}
	return total
}

func TestFullFeedbackPlaysTheBestCoverageAtItsBounds(t *testing.T) {
	for _, size := range []struct{ arms, budget int }{{7, 3}, {17, 5}} { // enumerated, and greedy
		rng := rand.New(rand.NewPCG(1, uint64(size.arms)))
		arms, groups := make([]rogue.Arm, size.arms), make([]float64, size.arms)
		for i := range arms {
			arms[i], groups[i] = rogue.NewArm(rogue.Dynamics{D1: 0.5, D2: 0.5, Q1: -rng.Float64(), K1: rng.Float64() / 2, Q2: rng.Float64()}), float64(rng.IntN(4))
		}
		run := &sdk.Run{
			Setting: sdk.Setting{Arms: size.arms, Model: "rogue", Objective: "coverage"}, Budget: size.budget, Rand: rng,
			Known:   sdk.Knowledge{Model: rogue.Columns(arms), Objective: map[string][]float64{"group": groups}},
			Options: sdk.Options{"radius": "tuned", "exploration": 0.3, "eta": 1.0},
		}
		policy := FullFeedback(run, Estimator(run), nil)
		for round := 1; round <= 25; round++ {
			chosen := slices.Clone(policy.Select(round))
			bounds := policy.(sdk.Scorer).Scores(round)
			best := 0.0
			for _, set := range combin.Combinations(size.arms, size.budget) {
				best = max(best, covered(groups, bounds, set))
			}
			if got := covered(groups, bounds, chosen); len(chosen) != size.budget || round > 4 && math.Abs(got-best) > 1e-12 {
				t.Fatalf("round %d: %v covers %v, and the best set %v", round, chosen, got, best)
			}
			seen := sdk.Round{T: round, Played: chosen}
			for arm := range arms {
				seen.Outcomes = append(seen.Outcomes, sdk.Outcome{Arm: arm, Value: float64(rng.IntN(2))})
			}
			policy.Observe(seen)
		}
	}
}

func TestSmallProblemsAreEnumeratedWhereGreedWouldFail(t *testing.T) {
	pairPays := func(means []float64, set []int) float64 {
		if slices.Contains(set, 1) && slices.Contains(set, 2) {
			return 5 * means[1] * means[2]
		}
		return means[0] * float64(len(set)) * float64(1+slices.Index(set, 0))
	}
	if got := best(pairPays, []float64{0.3, 0.5, 0.5}, nil, []int{0, 1, 2}, 2); !slices.Equal(got, []int{1, 2}) {
		t.Errorf("chose %v", got)
	}
}
