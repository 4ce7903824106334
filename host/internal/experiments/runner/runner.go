// Package runner plays whatever runs a results folder lacks.
package runner

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/internal/cores"
	"cobrah/internal/progress"
)

type runner struct {
	plan   *plan.Plan
	folder *results.Folder
	meter  *progress.Meter
	failed atomic.Int64
	told   sync.Map // the keys of the series that have had a failure, and what else is said only once
}

// Run plays the runs that are missing, damaged, stale or failed, with some batches at a
// time. It returns how many failed, or an error if it could not go on.
func Run(ctx context.Context, p *plan.Plan, folder *results.Folder, workers int, meter *progress.Meter) (failed int, err error) {
	r := &runner{plan: p, folder: folder, meter: meter}
	tasks := r.missing()
	defer meter.Finish()
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	var threads cores.Batches
	for _, task := range tasks {
		for replications := range slices.Chunk(task.Replications, r.batchSize(task, len(tasks), workers)) {
			group.Go(func() error {
				threads.Add(1)
				defer threads.Add(-1)
				return r.settle(groupCtx, results.Task{Series: task.Series, Replications: replications})
			})
		}
	}
	if err = group.Wait(); err == nil {
		err = r.repeat(ctx, workers)
	}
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
			if record != nil && r.stale(task.Series, record, "running again what rests on it") {
				r.folder.ForgetRepeat(task.Series)
				return false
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
	if task.Policy != nil && r.plan.Policies[task.Policy.Key].Description.GetLight() {
		workers = max(1, min(workers, runs*e.Arms/lightArms))
	}
	most := max(1, min(batchRuns, batchArms/e.Arms, batchBytes/(e.Horizon*(17+task.Budget)+16*e.States*e.States*e.Arms)))
	batches := (runs + most - 1) / most
	if tasks < 16*workers {
		batches = (batches + workers - 1) / workers * workers
	}
	return (runs + batches - 1) / batches
}
