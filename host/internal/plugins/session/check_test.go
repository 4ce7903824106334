package session

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	pb "cobrah/proto/cobrah/v1"
)

func sets(each ...[]uint32) *pb.ArmSets {
	joined := &pb.ArmSets{Arms: slices.Concat(each...)}
	for _, set := range each {
		joined.Sizes = append(joined.Sizes, uint32(len(set)))
	}
	return joined
}

// expect takes an empty cause for no failure.
func expect(t *testing.T, got *Failure, run int, cause string) {
	t.Helper()
	if got == nil && cause == "" {
		return
	}
	if got == nil || cause == "" || got.Run != run || !strings.Contains(got.Cause, cause) {
		t.Errorf("got %#v, want run %d and %q", got, run, cause)
	}
}

func TestSetsComeOutSorted(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, arms := range []int{1, 64, 65, 20_000} { // the last is sparse enough for the comparison sort
		check := newChecker(1, &pb.Setting{Arms: uint32(arms)}, 10)
		for range 20 {
			var set []uint32
			for _, arm := range rng.Perm(arms)[:rng.IntN(min(arms, 10)+1)] {
				set = append(set, uint32(arm))
			}
			message := sets(set)
			expect(t, check.plays(message, "chose"), 0, "")
			slices.Sort(set)
			if !slices.Equal(message.Arms, set) {
				t.Fatalf("%v, want %v", message.Arms, set)
			}
		}
	}
}

func TestAWrongChoiceIsBlamedOnItsRun(t *testing.T) {
	check := newChecker(2, &pb.Setting{Arms: 3}, 2)
	first := []uint32{1, 0}
	away := sets([]uint32{2}, []uint32{0})
	for _, c := range []struct {
		response *pb.PlayResponse
		run      int
		cause    string
	}{
		{&pb.PlayResponse{}, Unknown, "0 sets for 2 runs"},
		{&pb.PlayResponse{Chosen: sets(first, []uint32{0, 1, 2})}, 1, "the budget is 2"},
		{&pb.PlayResponse{Chosen: sets(first, []uint32{1, 3})}, 1, "out of range"},
		{&pb.PlayResponse{Chosen: sets(first, []uint32{1, 1})}, 1, "twice"},
		{&pb.PlayResponse{Chosen: sets(first, []uint32{0})}, 1, "unavailable"},
		{&pb.PlayResponse{Chosen: sets(first, nil), Scores: []float64{0, 0, 0, 0, math.NaN(), 0}}, 1, "NaN as the score of arm 1"},
		{&pb.PlayResponse{Chosen: sets(first, nil), Metrics: []*pb.Metric{{Name: "a\nb"}}}, 0, "one line"},
		{&pb.PlayResponse{Chosen: sets(first, []uint32{2, 1})}, 0, ""},
	} {
		expect(t, check.choice(c.response, away), c.run, c.cause)
	}
}

func TestFeedbackShowsOnlyWhatAPolicyMaySee(t *testing.T) {
	chains := &pb.Chains{Sizes: []uint32{2}, Rewards: make([]float64, 4), ChainOf: []uint32{0, 0}, FirstStates: []uint32{0, 1}}
	knowledge := []*pb.Knowledge{{Chains: chains}}
	one := func() *pb.ArmSets { return sets([]uint32{1}) }
	for cause, feedback := range map[string]*pb.Feedback{
		"":                     {Played: one(), Outcomes: []float64{1}, States: []uint32{1}},
		"other arms as played": {Played: sets([]uint32{0})},
		"0 outcomes for 1":     {Played: one()},
		"+Inf as the outcome":  {Played: one(), Outcomes: []float64{math.Inf(1)}},
		"which was not played": {Played: one(), Observed: sets([]uint32{0}), Outcomes: []float64{1}},
		"too few states":       {Played: one(), Outcomes: []float64{1}},
		"1 states more":        {Played: one(), Outcomes: []float64{1}, States: []uint32{1, 1}},
		"arm 1 in state 2":     {Played: one(), Outcomes: []float64{1}, States: []uint32{2}},
	} {
		check := newChecker(1, &pb.Setting{Arms: 2}, 1)
		expect(t, check.knowledge(knowledge), 0, "")
		got := check.feedback(feedback, one(), knowledge)
		if got != nil {
			got.Run = 0 // of a batch of one, either answer is right
		}
		expect(t, got, 0, cause)
	}
}

func TestRowsOfChancesMustSumToOne(t *testing.T) {
	check := newChecker(1, &pb.Setting{Arms: 1}, 1)
	for last, cause := range map[float64]string{1: "", 0.9: "sum to 0.9", math.NaN(): "sum to NaN"} {
		chains := &pb.Chains{Sizes: []uint32{1}, Rewards: []float64{0, 1}, Transitions: []float64{1, last}, ChainOf: []uint32{0}, FirstStates: []uint32{0}}
		expect(t, check.chains(chains, 0), 0, cause)
	}
}

func TestAHeadcountCannotNameAnotherFolder(t *testing.T) {
	expect(t, checkHeadcount(&pb.Headcount{State: "covered", Title: "Vaccine coverage", Window: 1}), 0, "")
	expect(t, checkHeadcount(&pb.Headcount{State: "covered", Title: "../x", Window: 1}), Unknown, "headcount")
	expect(t, checkHeadcount(&pb.Headcount{State: "covered", Title: "Coverage"}), Unknown, "headcount")
}
