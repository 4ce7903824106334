package runner

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/session"
	pb "cobrah/proto/cobrah/v1"
)

// settle ends with a record or a failure for each run of a batch.
//
// When a run is to blame, the others start again without it. When it is not
// known which, or blame falls a second time, each runs alone. So a run's fate
// does not depend on its batch, and a timeout is in the end one decision's.
func (r *runner) settle(ctx context.Context, batch results.Task) error {
	failure, culprit, err := r.attempt(ctx, batch)
	if failure != nil && culprit != session.Unknown && len(batch.Replications) > 1 {
		batch.Replications = slices.Delete(slices.Clone(batch.Replications), culprit, culprit+1)
		failure, culprit, err = r.attempt(ctx, batch)
	}
	if failure == nil || err != nil {
		return err
	}
	explained := culprit != session.Unknown
	for i := range batch.Replications {
		if i != culprit {
			alone, _, err := r.attempt(ctx, results.Task{Series: batch.Series, Replications: batch.Replications[i : i+1]})
			if err != nil {
				return err
			}
			explained = explained || alone != nil
		}
	}
	if !explained {
		r.meter.Say("note: %v failed in a batch of %d (%s), but each of its runs finished alone", batch.Series, len(batch.Replications), failure.Cause)
	}
	return nil
}

// attempt plays a batch and saves its records, or the failure of the run to blame.
func (r *runner) attempt(ctx context.Context, batch results.Task) (failure *results.Failure, culprit int, err error) {
	if err := ctx.Err(); err != nil {
		return nil, 0, err
	}
	runs, horizon, played, culprit := len(batch.Replications), batch.Environment.Horizon, 0, session.Unknown
	if batch.Policy != nil {
		failure = r.plan.Broken[batch.Policy.Key]
	}
	if failure == nil {
		log := &launch.Log{Path: r.folder.Path(results.LogName(batch.Series, batch.Replications))}
		defer log.Close()
		records, err := Play(ctx, r.plan, batch, log, Watch{Round: func(int, *pb.PlayResponse, *pb.SimulateResponse) { played += runs; r.meter.Add(runs) }})
		broke, ok := errors.AsType[*session.Failure](err)
		switch {
		case err == nil:
			r.meter.Add(runs*horizon - played)
			return nil, 0, r.save(batch, records)
		case ctx.Err() != nil:
			return nil, 0, ctx.Err()
		case !ok:
			return nil, 0, err
		}
		failure, culprit = plan.Record(broke, log), broke.Run
		if failure.Trace != "" {
			_, _ = fmt.Fprintln(log, failure.Trace)
		}
	}
	r.meter.Add(-played)
	if runs == 1 {
		culprit = 0
	}
	if culprit == session.Unknown {
		return failure, culprit, nil
	}
	r.meter.Add(horizon)
	r.report(batch.Series, batch.Replications[culprit], failure)
	return failure, culprit, r.folder.SaveFailure(batch.Series, batch.Replications[culprit], failure)
}

func (r *runner) save(batch results.Task, records []*results.Record) error {
	r.stale(batch.Series, records[0], "the same command will run again what rests on it")
	for i, record := range records {
		if err := r.folder.Save(batch.Series, batch.Replications[i], record); err != nil {
			return err
		}
	}
	return nil
}

// report tells of a failure, with the details for only the first of its series.
func (r *runner) report(s results.Series, replication int, failure *results.Failure) {
	r.failed.Add(1)
	message := "failed: " + failure.Headline(s, replication)
	if _, told := r.told.LoadOrStore(s.Key, true); !told && failure.Detail() != "" {
		message += "\n    " + strings.ReplaceAll(failure.Detail(), "\n", "\n    ")
	}
	r.meter.Say("%s", message)
}
