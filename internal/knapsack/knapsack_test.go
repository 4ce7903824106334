package knapsack

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// draw gives gains that are often tied, negative or barred.
func draw(rng *rand.Rand, arms, plays, dearest int) (gains [][]float64, costs []int) {
	gains, costs = [][]float64{make([]float64, arms)}, []int{0}
	coarse, unit := rng.IntN(2) == 0, 1+rng.IntN(2)
	for range plays {
		cost := unit * (1 + rng.IntN(dearest))
		ofAction := make([]float64, arms)
		for arm := range ofAction {
			ofAction[arm] = float64(cost)*0.5 + rng.NormFloat64()
			if coarse {
				ofAction[arm] = math.Round(ofAction[arm])
			}
			if rng.IntN(10) == 0 {
				ofAction[arm] = math.Inf(-1)
			}
		}
		gains, costs = append(gains, ofAction), append(costs, cost)
	}
	return gains, costs
}

func worth(t *testing.T, gains [][]float64, costs []int, budget int, actions []int) (total float64) {
	t.Helper()
	for arm, action := range actions {
		total += gains[action][arm]
		budget -= costs[action]
		if action > 0 && gains[action][arm] <= 0 {
			t.Fatalf("arm %d is played for a gain of %v", arm, gains[action][arm])
		}
	}
	if budget < 0 {
		t.Fatalf("%d above the budget", -budget)
	}
	return total
}

func exhaustive(gains [][]float64, costs []int, budget, arm int) float64 {
	if arm == len(gains[0]) {
		return 0
	}
	best := math.Inf(-1)
	for action, cost := range costs {
		if cost <= budget {
			best = max(best, gains[action][arm]+exhaustive(gains, costs, budget-cost, arm+1))
		}
	}
	return best
}

// wholeTable is the textbook's recursion over all arms, with no core.
func wholeTable(gains [][]float64, costs []int, budget int) float64 {
	value := make([]float64, budget+1)
	for arm := range gains[0] {
		before := slices.Clone(value)
		for action, cost := range costs {
			for b := cost; b <= budget; b++ {
				value[b] = max(value[b], before[b-cost]+gains[action][arm])
			}
		}
	}
	return value[budget]
}

func TestBestEqualsExhaustiveSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 3000 {
		gains, costs := draw(rng, 1+rng.IntN(6), 1+rng.IntN(3), 7)
		budget := rng.IntN(25)
		got := worth(t, gains, costs, budget, Best(gains, costs, budget, rng))
		if want := exhaustive(gains, costs, budget, 0); math.Abs(got-want) > 1e-9 {
			t.Fatalf("trial %d: %v, want %v", trial, got, want)
		}
	}
}

func TestTheCoreHoldsABestChoice(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	for trial := range 300 {
		gains, costs := draw(rng, 400, 1+rng.IntN(4), 1+rng.IntN(9))
		budget := rng.IntN(900)
		got := worth(t, gains, costs, budget, Best(gains, costs, budget, nil))
		if want := wholeTable(gains, costs, budget); math.Abs(got-want) > 1e-9 {
			t.Fatalf("trial %d: %v, want %v", trial, got, want)
		}
	}
}

func TestACutCoreLosesLessThanOneArm(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 1))
	inexact := 0
	for trial := range 300 {
		gains, costs := draw(rng, 60, 3, 20)
		budget := rng.IntN(400)
		got := worth(t, gains, costs, budget, best(gains, costs, budget, nil, rng.IntN(300)))
		gap := wholeTable(gains, costs, budget) - got
		if gap >= greatestFinite(gains) {
			t.Fatalf("trial %d: a gap of %v", trial, gap)
		}
		if gap > 1e-9 {
			inexact++
		}
	}
	if inexact == 0 {
		t.Error("no core was cut")
	}
}

func TestExtremeGains(t *testing.T) {
	inf, huge := math.Inf(1), math.MaxFloat64
	for _, c := range []struct {
		text, call []float64
		want       string
	}{
		{[]float64{huge, huge, huge}, []float64{0, 0, inf}, "[0 0 2]"},
		{[]float64{huge / 2, huge, huge}, []float64{huge, huge, huge}, "[1 1 1]"},
		{[]float64{inf, 1, 2}, []float64{inf, 2, 2}, "[1 1 1]"},
		{[]float64{0, -1, -inf}, []float64{0, 0, 0}, "[0 0 0]"},
	} {
		got := Best([][]float64{nil, c.text, c.call}, []int{0, 1, 3}, 3, nil)
		if fmt.Sprint(got) != c.want {
			t.Errorf("%v and %v: %v, want %s", c.text, c.call, got, c.want)
		}
	}
}

func TestTies(t *testing.T) {
	gains := [][]float64{nil, {1, 1, 1, 1}, {5, 5, 5, 5}}
	costs := []int{0, 1, 3}
	if got := fmt.Sprint(Best(gains, costs, 6, nil)); got != "[2 2 0 0]" {
		t.Errorf("without a generator: %s", got)
	}
	rng := rand.New(rand.NewPCG(4, 1))
	calls := make([]int, 4)
	for range 4000 {
		calls[slices.Index(Best(gains, costs, 4, rng), 2)]++
	}
	if slices.Min(calls) < 900 {
		t.Errorf("the calls went to the arms %v times", calls)
	}
}

func BenchmarkBest(b *testing.B) {
	for _, arms := range []int{100, 1000, 10_000, 100_000} {
		rng := rand.New(rand.NewPCG(5, 1))
		gains, costs := [][]float64{nil}, []int{0, 1, 3, 7}
		for _, cost := range costs[1:] {
			ofAction := make([]float64, arms)
			for arm := range ofAction {
				ofAction[arm] = rng.Float64() * math.Sqrt(float64(cost))
			}
			gains = append(gains, ofAction)
		}
		b.Run(fmt.Sprint(arms, " arms"), func(b *testing.B) {
			for b.Loop() {
				Best(gains, costs, arms/2+rng.IntN(7), rng)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*arms), "ns/arm")
		})
	}
}
