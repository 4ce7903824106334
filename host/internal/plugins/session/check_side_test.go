package session

import (
	"fmt"
	"math"
	"testing"

	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

type columns = map[string][]float64

func withContext(context columns) *pb.SimulateResponse {
	return &pb.SimulateResponse{Contexts: []*pb.Context{{Columns: wire.Columns(context)}}}
}

func started(features, context columns) (*checker, *Failure) {
	check := newChecker(1, &pb.Setting{Arms: 3}, 1)
	response := withContext(context)
	response.Knowledge = []*pb.Knowledge{{Features: wire.Columns(features)}}
	return &check, check.start(response)
}

func TestSideInformationAtTheStart(t *testing.T) {
	for cause, c := range map[string][2]columns{
		"":                         {{"age": {1, 2, 3}}, {"weekend": {1}, "mood": {1, 2, 3}}},
		`"age" 1 values for 3`:     {{"age": {1}}, nil},
		`NaN as the feature "age"`: {{"age": {1, math.NaN(), 3}}, nil},
		`"mood" 2 values`:          {nil, {"mood": {1, 2}}},
		"+Inf in the context":      {nil, {"mood": {math.Inf(1)}}},
		"to both a feature and":    {{"age": {1, 2, 3}}, {"age": {1}}},
		"a name is one line":       {nil, {"": {1}}},
	} {
		_, failure := started(c[0], c[1])
		expect(t, failure, 0, cause)
	}
}

func TestLaterRoundsMustAgreeWithTheFirst(t *testing.T) {
	check, _ := started(nil, columns{"weekend": {0}})
	expect(t, check.comingRound(withContext(columns{"weekend": {1, 0, 1}})), 0, "")
	expect(t, check.comingRound(withContext(columns{"holiday": {1}})), Unknown, "must have the same names")
	expect(t, check.comingRound(&pb.SimulateResponse{}), Unknown, "a context for 0 runs of 1")
	expect(t, check.comingRound(&pb.SimulateResponse{Unavailable: sets(nil)}), Unknown, "not after the start")
}

func TestAnOutcomeMustBeInTheRangeTold(t *testing.T) {
	check := newChecker(1, &pb.Setting{Arms: 1, OutcomeRange: &pb.Range{Maximum: 300}}, 1)
	for outcome, cause := range map[float64]string{0: "", 300: "", 301: "outside its outcome_range", -1: "outside"} {
		feedback := &pb.Feedback{Played: sets([]uint32{0}), Outcomes: []float64{outcome}}
		expect(t, check.feedback(feedback, nil, []*pb.Knowledge{{}}), 0, cause)
	}
}

func TestStrike(t *testing.T) {
	chosen := sets([]uint32{0, 2, 4}, []uint32{2}, []uint32{1})
	runs := Strike(chosen, sets([]uint32{0, 4}, []uint32{1}, []uint32{1}))
	if got := fmt.Sprint(runs, chosen.Sizes, chosen.Arms); got != "[0 2] [1 1 0] [2 2]" {
		t.Error(got)
	}
}

func TestWhatIsForMeasuresHasAValueForEachArm(t *testing.T) {
	check, _ := started(columns{"age": {1, 2, 3}}, nil)
	for cause, hidden := range map[string]columns{
		"":                      {"town": {1, 0, 1}},
		"not that of a feature": {"age": {1, 2, 3}},
		"not one finite value":  {"town": {1}},
	} {
		expect(t, check.hiddenFeatures([]*pb.HiddenFeatures{{Columns: wire.Columns(hidden)}}), 0, cause)
	}
	expect(t, check.outcomeTotals([]*pb.Column{{Values: []float64{1, 2, 3}}}), 0, "")
	expect(t, check.outcomeTotals([]*pb.Column{{Values: []float64{1, math.NaN(), 3}}}), 0, "not one finite value")
	expect(t, check.outcomeTotals(nil), Unknown, "for 0 runs of 1")
}
