// Package runner plays whatever runs a results folder lacks.
package runner

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"cobrah/host/internal/launch"
	"cobrah/host/internal/plan"
	"cobrah/host/internal/progress"
	"cobrah/host/internal/results"
	"cobrah/host/internal/session"
)

type runner struct {
	plan   *plan.Plan
	folder *results.Folder
	meter  *progress.Meter
	failed atomic.Int64
	told   sync.Map // the keys of the series that have had a failure
}

// Run plays the runs that are missing, damaged or failed, with some batches at a
// time. It returns how many failed, or an error if it could not go on.
func Run(ctx context.Context, p *plan.Plan, folder *results.Folder, workers int, meter *progress.Meter) (failed int, err error) {
	r := &runner{plan: p, folder: folder, meter: meter}
	tasks := r.missing()
	defer meter.Finish()
	var batches []results.Task
	for _, task := range tasks {
		for replications := range slices.Chunk(task.Replications, r.batchSize(task, len(tasks), workers)) {
			batches = append(batches, results.Task{Series: task.Series, Replications: replications})
		}
	}
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	var threads threads
	defer runtime.GOMAXPROCS(min(workers, runtime.GOMAXPROCS(0))) // for the report
	for _, batch := range batches {
		group.Go(func() error {
			threads.add(1)
			defer threads.add(-1)
			return r.settle(groupCtx, batch)
		})
	}
	err = group.Wait()
	return int(r.failed.Load()), err
}

// missing returns the work that is left, and starts the meter on it.
func (r *runner) missing() (tasks []results.Task) {
	var done, left, rounds int
	for _, task := range r.plan.Manifest.Tasks() {
		all := len(task.Replications)
		task.Replications = slices.DeleteFunc(task.Replications, func(replication int) bool {
			record, _, err := r.folder.Load(task.Series, replication)
			if errors.Is(err, results.ErrDamaged) {
				r.meter.Say("%v; running it again", err)
			}
			return record != nil
		})
		if task.Kind == results.PolicyRuns {
			done, left = done+all-len(task.Replications), left+len(task.Replications)
		}
		if len(task.Replications) > 0 {
			tasks, rounds = append(tasks, task), rounds+len(task.Replications)*task.Environment.Horizon
		}
	}
	r.meter.Say("%s: %d runs to do, %d already done", r.plan.Manifest.Name, left, done)
	r.meter.Start(rounds)
	return tasks
}

// A batch spreads the cost of a round trip over its runs. The first three keep
// it within the processor's cache and a modest share of memory.
const (
	batchRuns  = 100
	batchArms  = 50_000
	batchBytes = 32 << 20
	// lightArms is the fewest arms with which a light policy's work outweighs a round trip.
	lightArms = 4000
)

// batchSize splits a task evenly, and among all workers unless tasks are plenty.
func (r *runner) batchSize(task results.Task, tasks, workers int) int {
	e, runs := task.Environment, len(task.Replications)
	if task.Policy != nil && r.plan.Policies[task.Policy.Key].Light {
		workers = max(1, min(workers, runs*e.Arms/lightArms))
	}
	most := max(1, min(batchRuns, batchArms/e.Arms, batchBytes/(e.Horizon*(17+task.Budget))))
	batches := (runs + most - 1) / most
	if tasks < 16*workers {
		batches = (batches + workers - 1) / workers * workers
	}
	return (runs + batches - 1) / batches
}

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
		records, err := Play(ctx, r.plan, batch, log, func() { played += runs; r.meter.Add(runs) })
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

// threads keeps one thread for each batch at work. A spare one would be woken
// for every message, which doubles the cost of a round trip.
type threads struct {
	mu   sync.Mutex
	busy int
}

func (t *threads) add(batches int) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.busy += batches
	runtime.GOMAXPROCS(max(1, t.busy))
}
