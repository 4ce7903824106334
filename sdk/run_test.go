package sdk

import (
	"fmt"
	"testing"

	"cobrah/internal/splitmix"
	pb "cobrah/proto/cobrah/v1"
)

func TestOnlyASuccessInTheLastRoundEnrolls(t *testing.T) {
	batch := &policyBatch{plugin: PolicyPlugin{New: func(run *Run) Policy { return witness{run, new(string)} }}}
	batch.start(&pb.PolicyStart{
		Setting: &pb.Setting{Arms: 3, Objective: "enrollment"},
		Options: map[string]*pb.Value{"skip_enrolled": {Kind: &pb.Value_Flag{Flag: true}}},
		Budget:  1,
		Runs:    []*pb.PolicyRun{{}},
	})
	run := batch.runs[0]
	for _, c := range []struct {
		observed []uint32
		outcomes []float64
		want     string // who is enrolled, and whom a policy that prefers low arms then visits
	}{
		{[]uint32{0, 1}, []float64{1, 0}, "true false false [1]"},
		{[]uint32{1, 2}, []float64{1, 1}, "false true true [0]"},
	} {
		played := &pb.ArmSets{Sizes: []uint32{2}, Arms: c.observed}
		chosen := batch.turn(&pb.Turn{Round: 2, Feedback: &pb.Feedback{Played: played, Outcomes: c.outcomes}}).Chosen
		if got := fmt.Sprint(run.Enrolled(0), run.Enrolled(1), run.Enrolled(2), chosen.Arms); got != c.want {
			t.Errorf("after %v with %v: %s, want %s", c.observed, c.outcomes, got, c.want)
		}
	}
}

func TestEachRunOfABatchDrawsFromItsOwnSeed(t *testing.T) {
	seeds := []uint64{5, 9}
	for i, seed := range seeds {
		want := splitmix.Rand(seed).Uint64()
		episode := new(World).newEpisode(&pb.EnvironmentStart{Seeds: seeds}, i)
		if episode.Rand.Uint64() != want || episode.Luck(2, 3) != splitmix.Luck(seed, 2, 3) {
			t.Errorf("episode %d does not follow from the seed %d", i, seed)
		}
	}

	batch := &policyBatch{plugin: PolicyPlugin{New: func(run *Run) Policy { return witness{Run: run} }}}
	batch.start(&pb.PolicyStart{Runs: []*pb.PolicyRun{{Seed: seeds[0]}, {Seed: seeds[1]}}})
	for i, seed := range seeds {
		if batch.runs[i].Rand.Uint64() != splitmix.Rand(seed).Uint64() {
			t.Errorf("run %d does not follow from the seed %d", i, seed)
		}
	}
}
