package rogue

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"

	model "cobrah/rogue"
	"cobrah/sdk"
)

func start(t *testing.T, budget int, with sdk.Options) *environment {
	options := sdk.Options{}
	for _, option := range Plugin().Options {
		options[option.Name] = option.Default
	}
	maps.Copy(options, with)
	world, err := open(options)
	if err != nil {
		t.Fatal(err)
	}
	return world.New(&sdk.Episode{Budget: budget, Horizon: 100, Rand: rand.New(rand.NewPCG(1, 2))}).(*environment)
}

func TestAnArmsLuckIgnoresWhatElseIsPlayed(t *testing.T) {
	alone := start(t, 3, nil)
	accompanied := start(t, 3, sdk.Options{"feedback": "full"})
	var outcomes []float64
	for round := 1; round <= 100; round++ {
		a, b := alone.Step(round, []int{7}).Outcomes[0], accompanied.Step(round, []int{round % 7, 7, 9}).Outcomes[7]
		outcomes = append(outcomes, a.Value)
		if a != b {
			t.Fatalf("round %d: %v and %v", round, a, b)
		}
	}
	if slices.Min(outcomes) == slices.Max(outcomes) {
		t.Error("the outcomes never vary")
	}
}

func TestDrawnArmsFollowTable1(t *testing.T) {
	var columns [9][]float64
	for _, a := range start(t, 1, sdk.Options{"arms": 5000}).Members {
		for i, v := range []float64{a.D1, a.D2, -a.Q1 - a.K1, a.Q2 + a.K2, a.K1, a.K2, a.Start.B, a.Start.A, a.TrueTheta} {
			columns[i] = append(columns[i], v)
		}
	}
	for i, want := range [][2]float64{{0.5, 1}, {0.5, 1}, {0.1, 2}, {0.1, 2}, {0.1, 2}, {0.1, 2}, {0, 1}, {0, 1}, {0, 1}} {
		if low, high := slices.Min(columns[i]), slices.Max(columns[i]); math.Abs(low-want[0]) > 0.005 || math.Abs(high-want[1]) > 0.005 {
			t.Errorf("parameter %d runs from %v to %v, want %v", i, low, high, want)
		}
	}
}

func TestGaussianOutcomesHaveTheStatedNoise(t *testing.T) {
	e := start(t, 1, sdk.Options{"outcome": "gaussian", "noise": 0.3})
	var errors []float64
	for round := 1; round <= 10000; round++ {
		result := e.Step(round, []int{round % 100})
		errors = append(errors, result.Reward-result.Expected)
	}
	if mean, deviation := stat.MeanStdDev(errors, nil); math.Abs(mean) > 0.01 || math.Abs(deviation-0.3) > 0.01 {
		t.Errorf("the noise has mean %v and deviation %v", mean, deviation)
	}
}

func TestWrongDynamicsAreOnlyTold(t *testing.T) {
	right := start(t, 1, nil)
	wrong := start(t, 1, sdk.Options{"dynamics_error": 0.2})
	worst := 0.0
	for i, told := range model.Arms(wrong.Known().Model) {
		worst = max(worst, math.Abs(told.Q1/right.Members[i].Q1-1), math.Abs(told.D2/right.Members[i].D2-1))
	}
	if worst < 0.19 || worst > 0.2 || !slices.Equal(right.Members, wrong.Members) {
		t.Errorf("the largest error is %v, or the true arms changed", worst)
	}
}

func TestCoverageOracleAndRewardMatchEnumeration(t *testing.T) {
	e := start(t, 4, sdk.Options{"arms": 9, "objective": "coverage", "groups": 3})
	expectation := func(set []int) (total float64) {
		for successes := range 1 << len(set) {
			chance, groups := 1.0, map[int]bool{}
			for i, arm := range set {
				if successes>>i&1 == 0 {
					chance *= 1 - e.Mean(arm)
				} else {
					chance, groups[arm%3] = chance*e.Mean(arm), true
				}
			}
			total += chance * float64(len(groups))
		}
		return total
	}
	for round := 1; round <= 20; round++ {
		best := 0.0
		for _, set := range combin.Combinations(9, 4) {
			best = max(best, expectation(set))
		}
		result, covered := e.Step(round, slices.Sorted(slices.Values(e.Oracle(round)))), [3]float64{}
		for _, o := range result.Outcomes {
			covered[o.Arm%3] = max(covered[o.Arm%3], o.Value)
		}
		if math.Abs(result.Expected-best) > 1e-12 || result.Reward != covered[0]+covered[1]+covered[2] {
			t.Fatalf("round %d gave %+v; the best expectation is %v", round, result, best)
		}
	}
}
