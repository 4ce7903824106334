package sdk

import (
	"fmt"
	"testing"

	pb "cobrah/proto/cobrah/v1"
)

type reporting struct{ *Episode }

func (reporting) Known() Knowledge { return Knowledge{} }
func (reporting) Oracle(int) []int { return nil }
func (r reporting) Step(t int, _ []int) Result {
	r.Report("round", float64(t))
	return Result{}
}

func TestAnEnvironmentsReportsGoWithTheirRunAndRound(t *testing.T) {
	batch := environmentBatch{local: &localEnvironment{plugin: EnvironmentPlugin{Open: func(Options) (*World, error) {
		return &World{Setting: Setting{Arms: 1}, New: func(e *Episode) Environment { return reporting{e} }}, nil
	}}}}
	batch.start(&pb.EnvironmentStart{Seeds: []uint64{1, 2}})
	got := ""
	for round := range uint32(2) {
		for _, m := range batch.step(&pb.Step{Round: round + 1}).Metrics {
			got += fmt.Sprintf("%d:%s=%v ", m.Run, m.Name, m.Value)
		}
	}
	if got != "0:round=1 1:round=1 0:round=2 1:round=2 " {
		t.Error(got)
	}
	reporting{&Episode{}}.Step(1, nil) // as in an author's own test
}
