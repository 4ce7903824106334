package wire

import (
	"slices"
	"testing"

	"google.golang.org/protobuf/proto"

	pb "cobrah/proto/cobrah/v1"
)

func TestSetsLieEndToEndAndAreClearedWhole(t *testing.T) {
	sets := &pb.ArmSets{Actions: []uint32{2, 1, 3}}
	Add(sets, []int{0, 4})
	Add(sets, nil)
	Add(sets, []int{3})
	arms, actions := sets.Arms, sets.Actions
	for run, want := range [][]int{{0, 2, 4, 1}, nil, {3, 3}} { // each arm, and then its action
		var got []int
		own := CutActions(&actions, sets.Sizes[run])
		for i, arm := range Ints(nil, Cut(&arms, sets.Sizes[run])) {
			got = append(got, arm, ActionAt(own, i))
		}
		if !slices.Equal(got, want) {
			t.Errorf("run %d has %v, want %v", run, got, want)
		}
	}
	if action := ActionAt([]uint32(nil), 5); action != 1 {
		t.Errorf("a set without actions has the action %d", action)
	}
	Clear(sets)
	if proto.Size(sets) != 0 {
		t.Errorf("cleared sets are %v", sets)
	}
}

func TestAShallowCopySharesWhatItDoesNotReplace(t *testing.T) {
	original := &pb.Feedback{Played: &pb.ArmSets{}, Outcomes: []float64{1}, States: []uint32{2}}
	copied := ShallowCopy(original)
	if !proto.Equal(copied, original) || copied.Played != original.Played || &copied.Outcomes[0] != &original.Outcomes[0] {
		t.Errorf("the copy is %v", copied)
	}
	copied.States = nil
	if original.States == nil {
		t.Error("a change of the copy has changed the original")
	}
}

// A field is forwarded by its name alone, so two fields that share a name by chance would show a policy too much.
func TestAPolicyIsToldOnlyWhatIsMeantForIt(t *testing.T) {
	private := []string{
		"knowledge", "rewards", "expected_rewards", "failure", "metrics", "inputs", "no_oracle",
		"has_outcome_totals", "outcome_totals", "hidden_features",
	}
	for _, field := range turnFields() {
		if name := string(field.to.Name()); slices.Contains(private, name) {
			t.Errorf("a turn has the environment's %s", name)
		}
	}

	want := &pb.Turn{Feedback: &pb.Feedback{}, Contexts: []*pb.Context{{}}, Unavailable: &pb.ArmSets{}}
	response := &pb.SimulateResponse{Feedback: want.Feedback, Contexts: want.Contexts, Unavailable: want.Unavailable}
	response.Rewards = []float64{1}
	if got := NextTurn(response); !proto.Equal(got, want) {
		t.Errorf("the turn is %v, want %v", got, want)
	}
}
