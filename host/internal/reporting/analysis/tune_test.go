package analysis

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/stats"
)

func TestTuningAmongEqualsGainsNothing(t *testing.T) {
	const trials, candidates, replications = 4000, 8, 10
	rng := rand.New(rand.NewPCG(2, 2))
	var tuned, naive stats.Sample
	covered, misled := 0, 0
	for range trials {
		rewards := make([][]float64, candidates)
		best := math.Inf(-1)
		for i := range rewards {
			for range replications {
				rewards[i] = append(rewards[i], rng.NormFloat64())
			}
			best = max(best, stat.Mean(rewards[i], nil))
		}
		var own, against stats.Sample
		for k, i := range pickCandidates(rewards) {
			own.Add(rewards[i][k])
			against.Add(rewards[i][k] - rng.NormFloat64())
		}
		tuned.Add(own.Mean())
		naive.Add(best)
		if math.Abs(own.Mean()) <= own.HalfWidth() {
			covered++
		}
		if against.Mean() > against.HalfWidth() {
			misled++
		}
	}
	t.Logf("the best mean gains %.3f, and the tuned row %.3f ± %.3f", naive.Mean(), tuned.Mean(), tuned.HalfWidth())
	t.Logf("%d intervals cover, and %d find it better than an equal", covered, misled)
	if math.Abs(tuned.Mean()) > 1.5*tuned.HalfWidth() || naive.Mean() < 0.4 {
		t.Error("tuning gains something, or the simulation cannot show that it would")
	}
	if covered < 0.925*trials || misled > 0.035*trials {
		t.Error("its intervals are too narrow")
	}
}

func TestAReplicationHasNoSayInItsOwnPick(t *testing.T) {
	nan := math.NaN()
	for _, c := range []struct {
		rewards [][]float64
		want    []int
	}{
		{[][]float64{{1, 1, 1, 1}, {9, 0, 0, 0}}, []int{0, 0, 1, 1}},
		{[][]float64{{1, 1, 1, 1, 1, 1, 1}, {0, 0, 0, 9, 0, 0, 0}}, []int{1, 1, 1, 0, 0, 0, 0}},
		{[][]float64{{0.1, 0.2, 0.3, 0.4}, {0.1, 1e9, 0.3, 0.4}}, []int{1, 0, 0, 1}},
		{[][]float64{{nan, 9}, {1, 1}}, []int{0, 1}},
		{[][]float64{{0, nan, 5, 0}, {0, -50, nan, 0}, {0, -40, nan, 0}}, []int{2, 0, 0, 2}},
	} {
		if got := pickCandidates(c.rewards); !slices.Equal(got, c.want) {
			t.Errorf("%v gives %v, want %v", c.rewards, got, c.want)
		}
	}
}

func TestARowHasEachReplicationsOwnPick(t *testing.T) {
	first := results.Series{Key: "first"}
	second := results.Series{Key: "second"}
	row := Row{Candidates: []Candidate{{Series: first}, {Series: second}}, picks: []int{0, 1, 0}}
	for i, want := range []results.Series{first, second, first} {
		if got := row.Pick(i + 1); got != want {
			t.Errorf("replication %d has the run of %s, want %s", i+1, got.Key, want.Key)
		}
	}
}
