package runner

import (
	"context"
	"fmt"

	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/session"
	"cobrah/internal/machine"
)

// PlayFirst computes the first run of a series, and saves nothing.
func PlayFirst(ctx context.Context, p *plan.Plan, s results.Series, room machine.Memory) (*results.Record, error) {
	if err := Fit(p, s, room); err != nil {
		return nil, err
	}
	log := &launch.Log{}
	records, err := Play(ctx, p, Batch{Task: results.Task{Series: s, Replications: []int{1}}}, log, Watch{})
	if err != nil {
		return nil, fmt.Errorf("%v, replication 1: %w", s, session.WithLog(err, log))
	}
	(&runner{plan: p}).makerOf(s).Sign(records[0])
	return records[0], nil
}
