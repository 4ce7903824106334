package sdk

import (
	"fmt"
	"testing"

	pb "cobrah/proto/cobrah/v1"
)

// witness writes down what it is told, and prefers the lowest arm.
type witness struct {
	*Run
	notes *string
}

func (w witness) Select(int) []int { return w.Top([]float64{3, 2, 1}) }

func (w witness) Observe(round Round) {
	*w.notes += fmt.Sprint(round, "; ")
	if len(round.Outcomes) == 0 {
		w.Fail("nothing to see")
	}
}

func witnesses(runs int) (*policyBatch, *string) {
	notes := new(string)
	batch := &policyBatch{plugin: PolicyPlugin{New: func(run *Run) Policy { return witness{run, notes} }}}
	start := &pb.PolicyStart{Setting: &pb.Setting{Arms: 3}, Budget: 1}
	for range runs {
		start.Runs = append(start.Runs, &pb.PolicyRun{})
	}
	batch.start(start)
	return batch, notes
}

func TestEachRunGetsItsPartOfATurn(t *testing.T) {
	batch, notes := witnesses(2)
	response := batch.turn(&pb.Turn{
		Round: 2,
		Feedback: &pb.Feedback{
			Played:   &pb.ArmSets{Sizes: []uint32{1, 1}, Arms: []uint32{2, 0}},
			Observed: &pb.ArmSets{Sizes: []uint32{2, 1}, Arms: []uint32{1, 2, 1}},
			Outcomes: []float64{5, 6, 7},
		},
		Unavailable: &pb.ArmSets{Sizes: []uint32{0, 2}, Arms: []uint32{0, 1}},
	})
	if want := "{1 [2] [{1 5 false} {2 6 true}]}; {1 [0] [{1 7 false}]}; "; *notes != want {
		t.Errorf("%s\nwant %s", *notes, want)
	}
	if got := fmt.Sprint(response.Chosen.Arms); got != "[0 2]" {
		t.Errorf("chosen: %s", got)
	}
}

func TestAFailureInObserveIsOfTheRoundObserved(t *testing.T) {
	batch, _ := witnesses(2)
	played := &pb.ArmSets{Sizes: []uint32{1, 0}, Arms: []uint32{2}}
	failure := batch.turn(&pb.Turn{Round: 5, Feedback: &pb.Feedback{Played: played, Outcomes: []float64{1}}}).Failure
	if failure.GetRun() != 1 || failure.Round != 4 || failure.Message != "nothing to see" || failure.Trace != "" {
		t.Error(failure)
	}
}
