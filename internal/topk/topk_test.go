package topk

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSelectAgreesWithSorting(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var s Selector // reused, so that its guesses are often wrong
	for range 5000 {
		scores, order := make([]float64, 1+rng.IntN(60)), []int{}
		for i := range scores {
			scores[i] = []float64{rng.Float64(), 1e300 * rng.NormFloat64(), float64(rng.IntN(3)), math.Inf(rng.IntN(2) - 1)}[rng.IntN(4)]
			if !math.IsInf(scores[i], -1) {
				order = append(order, i)
			}
		}
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(scores[b], scores[a]) })
		k := 1 + rng.IntN(len(scores))
		want := order[:min(k, len(order))]
		if got := s.Select(scores, k, nil); !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
			t.Fatalf("the top %d of %v is %v, want %v", k, scores, got, want)
		}
		values := func(arms []int) (values []float64) {
			for _, arm := range slices.Compact(slices.Sorted(slices.Values(arms))) {
				values = append(values, scores[arm])
			}
			return slices.Sorted(slices.Values(values))
		}
		if got := s.Select(scores, k, rng); !slices.Equal(values(got), values(want)) {
			t.Fatalf("with random ties the top %d of %v is %v", k, scores, got)
		}
	}
}

func TestTiesAreFair(t *testing.T) {
	rng, wins := rand.New(rand.NewPCG(2, 2)), [6]int{}
	var s Selector
	for range 8000 {
		for _, arm := range s.Select([]float64{1, 2, 1, 0, 1, 1}, 3, rng) {
			wins[arm]++
		}
	}
	for arm, want := range []float64{4000, 8000, 4000, 0, 4000, 4000} {
		if math.Abs(float64(wins[arm])-want) > want/25 {
			t.Errorf("wins are %v", wins)
		}
	}
}
