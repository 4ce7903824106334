package session

import (
	"slices"
	"testing"

	"google.golang.org/protobuf/proto"

	pb "cobrah/proto/cobrah/v1"
)

func textsAndCalls(arms uint32) *pb.Setting {
	return &pb.Setting{Arms: arms, Actions: []*pb.Action{{Name: "rest"}, {Name: "text", Cost: 1}, {Name: "call", Cost: 4}}}
}

func withActions(arms *pb.ArmSets, actions ...uint32) *pb.ArmSets {
	arms.Actions = actions
	return arms
}

func TestWrongActionsAreBlamedOnTheirRun(t *testing.T) {
	check := newChecker(2, textsAndCalls(9), 5)
	three := func() *pb.ArmSets { return sets([]uint32{0}, []uint32{1, 2, 3}) }
	for _, c := range []struct {
		chosen *pb.ArmSets
		run    int
		cause  string
	}{
		{withActions(three(), 2, 1, 1, 1), 0, ""},
		{withActions(three(), 2, 1, 2, 1), 1, "cost 6 (2 of action text at 1, 1 of action call at 4), but the budget is 5"},
		{withActions(three(), 0, 1, 1, 1), 0, "an arm that rests is left out"},
		{withActions(three(), 1, 1, 1, 3), 1, "the action 3 for arm 3"},
		{withActions(three(), 1, 1), Unknown, "2 actions for 4 arms"},
		{withActions(sets(nil, []uint32{4, 4}), 1, 2), 1, "arm 4 twice"},
		{sets(nil, []uint32{0, 1, 2, 3, 4, 5}), 1, "cost 6 (6 of action text at 1)"},
	} {
		expect(t, check.plays(c.chosen, "chose"), c.run, c.cause)
	}
}

func TestActionsStayWithTheirArms(t *testing.T) {
	check := newChecker(2, textsAndCalls(9), 9)
	chosen := withActions(sets([]uint32{8, 0, 3}, []uint32{5, 2}), 2, 1, 1, 1, 2)
	expect(t, check.plays(chosen, "chose"), 0, "")
	if want := withActions(sets([]uint32{0, 3, 8}, []uint32{2, 5}), 1, 1, 2, 2, 1); !proto.Equal(chosen, want) {
		t.Fatalf("sorted: %v, want %v", chosen, want)
	}
	Strike(chosen, sets([]uint32{0}, []uint32{5}))
	if want := withActions(sets([]uint32{3, 8}, []uint32{2}), 1, 2, 2); !proto.Equal(chosen, want) {
		t.Errorf("struck: %v, want %v", chosen, want)
	}
}

func TestANarrowedProblemHasOnePlay(t *testing.T) {
	chains := &pb.Chains{
		Sizes:       []uint32{1, 2},
		Rewards:     []float64{10, 11, 12, 20, 21, 22, 23, 24, 25},
		Transitions: []float64{1, 1, 1, 1, 0, 1, 0, 0.5, 0.5, 0.5, 0.5, 0, 1, 0, 1},
	}
	start := &pb.PolicyStart{
		Setting: textsAndCalls(3),
		Budget:  11,
		Runs:    []*pb.PolicyRun{{Seed: 7, Knowledge: &pb.Knowledge{Chains: chains}}},
	}
	before := proto.CloneOf(start)

	calls := narrowStart(start, 2)
	if calls.Budget != 2 || calls.Setting.Actions != nil || calls.Runs[0].Seed != 7 {
		t.Errorf("with calls alone: %v", calls)
	}
	narrow := calls.Runs[0].Knowledge.Chains
	if want := []float64{10, 12, 20, 21, 24, 25}; !slices.Equal(narrow.Rewards, want) {
		t.Errorf("rewards %v, want %v", narrow.Rewards, want)
	}
	if want := []float64{1, 1, 1, 0, 1, 0, 0, 1, 0, 1}; !slices.Equal(narrow.Transitions, want) {
		t.Errorf("transitions %v, want %v", narrow.Transitions, want)
	}
	if texts := narrowStart(start, 1); texts.Budget != 3 {
		t.Errorf("a budget of %d texts for 3 arms", texts.Budget)
	}
	if !proto.Equal(start, before) {
		t.Error("narrowing changed the whole problem")
	}
}

func TestOnlyChosenArmsCanBeRefusedAndTheOthersKeepTheirActions(t *testing.T) {
	c := newChecker(2, textsAndCalls(5), 9)
	given := &pb.ArmSets{Sizes: []uint32{3, 1}, Arms: []uint32{0, 2, 4, 2}, Actions: []uint32{1, 1, 2, 2}}

	left, failure := c.refusals(&pb.ArmSets{Sizes: []uint32{2, 0}, Arms: []uint32{2, 0}}, given)
	if failure != nil || !slices.Equal(left.Arms, []uint32{4, 2}) || !slices.Equal(left.Actions, []uint32{2, 2}) {
		t.Errorf("left are %v, with the failure %v", left, failure)
	}
	if len(given.Arms) != 4 {
		t.Errorf("the policy's own choice has become %v", given)
	}
	if _, failure := c.refusals(&pb.ArmSets{Sizes: []uint32{0, 1}, Arms: []uint32{4}}, given); failure == nil || failure.Run != 1 {
		t.Errorf("the refusal of another run's arm gave %v", failure)
	}
}
