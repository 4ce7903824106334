package runner

import (
	"fmt"
	"math"
	"testing"

	"cobrah/host/internal/experiments/results"
	pb "cobrah/proto/cobrah/v1"
)

func TestBatchSizes(t *testing.T) {
	for _, c := range []struct {
		why                                string
		runs, arms, horizon, states, tasks int
		light                              bool
		share                              float64
		want                               int
	}{
		{why: "a lone task is shared by both workers", runs: 20, arms: 100, horizon: 1000, tasks: 1, want: 10},
		{why: "unless its policy is light", runs: 20, arms: 100, horizon: 1000, tasks: 1, light: true, want: 20},
		{why: "or tasks are plenty", runs: 20, arms: 100, horizon: 1000, tasks: 32, want: 20},
		{why: "batches are even", runs: 210, arms: 100, horizon: 1000, tasks: 32, want: 70},
		{why: "many arms", runs: 20, arms: 100_000, horizon: 10, tasks: 32, want: 1},
		{why: "long records", runs: 20, arms: 100, horizon: 200_000, tasks: 32, want: 5},
		{why: "little memory", runs: 20, arms: 100, horizon: 10, tasks: 32, share: 0.12, want: 4},
		{why: "large chains", runs: 20, arms: 100, horizon: 10, states: 100, tasks: 32, want: 2},
	} {
		environment := &results.Environment{Arms: c.arms, Horizon: c.horizon, States: c.states}
		task := results.Task{Series: results.Series{Environment: environment, Budget: 10}, Replications: make([]int, c.runs)}
		if got := batchSize(task, c.light, max(c.share, 1e-6), c.tasks, 2); got != c.want {
			t.Errorf("%s: %d, want %d", c.why, got, c.want)
		}
	}
}

func TestMetricsLandInTheirRound(t *testing.T) {
	records := []*results.Record{{Rewards: make([]float64, 3)}}
	recordMetrics(records, "policy.", 1, []*pb.Metric{{Name: "a", Value: 1, OfFeedback: true}})
	recordMetrics(records, "environment.", 2, []*pb.Metric{{Name: "a", Value: math.Inf(1)}})
	recordMetrics(records, "policy.", 3, []*pb.Metric{{Name: "a", Value: 2, OfFeedback: true}, {Name: "a", Value: 3}})
	got := ""
	for _, curve := range records[0].Curves {
		got += fmt.Sprintln(curve.Name, curve.Values)
	}
	if want := "policy.a [1 2 3]\nenvironment.a [NaN NaN NaN]\n"; got != want {
		t.Errorf("got:\n%swant:\n%s", got, want)
	}
}

func TestOnlyAnOraclesRewardsCountAsADeparture(t *testing.T) {
	saved := &results.Record{Choices: []byte{0, 0, 0}, Rewards: []float64{1, 1, 1}}
	again := &results.Record{Choices: []byte{0, 0}, Rewards: []float64{1, 0}}
	oracle := results.Series{Environment: &results.Environment{Arms: 2}}
	policy := results.Series{Environment: oracle.Environment, Policy: &results.Plugin{}}
	if a, b := firstDifferingRound(oracle, saved, again), firstDifferingRound(policy, saved, again); a != 2 || b != 0 {
		t.Errorf("rounds %d and %d, want 2 and 0", a, b)
	}
}
