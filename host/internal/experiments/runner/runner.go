// Package runner plays whatever runs a results folder lacks.
package runner

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/machine"
	"cobrah/internal/progress"
)

// runner plays the runs of a plan into a folder.
type runner struct {
	plan   *plan.Plan
	folder *results.Folder
	room   machine.Memory
	free   *semaphore.Weighted // the parts of the room that no batch has
	meter  *progress.Meter     // counts rounds
	failed atomic.Int64
	said   sync.Map // the subjects of messages that are given only once
}

// Run plays the runs that are missing, damaged, stale or failed, with as many batches at a time as
// there are workers and room for. It returns how many failed, or an error if it could not go on.
func Run(
	ctx context.Context, p *plan.Plan, folder *results.Folder, workers int, room machine.Memory, meter *progress.Meter,
) (int, error) {
	r := &runner{plan: p, folder: folder, room: room, free: semaphore.NewWeighted(roomParts), meter: meter}
	tasks, summary := r.missing()
	rounds := 0
	for _, task := range tasks {
		if err := Fit(p, task.Series, room); err != nil {
			return 0, err
		}
		rounds += len(task.Replications) * task.Environment.Horizon
	}
	meter.Say("%s", summary)
	meter.Start(rounds)
	defer meter.Finish()

	err := r.playAll(ctx, tasks, workers)
	if err == nil {
		err = r.testRepeatability(ctx, workers)
	}
	return int(r.failed.Load()), err
}

func (r *runner) playAll(ctx context.Context, tasks []results.Task, workers int) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	var threads machine.Batches
	for _, task := range tasks {
		light := task.Policy != nil && r.plan.Policies[task.Policy.Key].Description.GetLight()
		share := estimateMemory(r.plan, task.Series).share(r.room)
		size := batchSize(task, light, share, len(tasks), workers)
		for replications := range slices.Chunk(task.Replications, size) {
			group.Go(func() error {
				release, err := r.reserve(ctx, share*float64(len(replications)))
				if err != nil {
					return err
				}
				defer release()
				threads.Add(1)
				defer threads.Add(-1)
				return r.playWithRetries(ctx, results.Task{Series: task.Series, Replications: replications})
			})
		}
	}
	return group.Wait()
}

// missing returns the work that is left, and a line that says how much that is.
func (r *runner) missing() (tasks []results.Task, summary string) {
	var done, left int // of the policies' runs
	for _, task := range r.plan.Manifest.Tasks() {
		all := len(task.Replications)
		task.Replications = slices.DeleteFunc(task.Replications, func(replication int) bool {
			return r.isSaved(task.Series, replication)
		})
		if task.Kind == results.PolicyRuns {
			done += all - len(task.Replications)
			left += len(task.Replications)
		}
		if len(task.Replications) > 0 {
			tasks = append(tasks, task)
		}
	}
	return tasks, fmt.Sprintf("%s: %d runs to do, %d already done", r.plan.Manifest.Name, left, done)
}

// isSaved reports whether the folder has a record of the run that still holds.
func (r *runner) isSaved(s results.Series, replication int) bool {
	record, _, err := r.folder.Load(s, replication)
	if errors.Is(err, results.ErrDamaged) {
		r.meter.Say("%v; running it again", err)
	}
	if record == nil {
		return false
	}
	if r.stale(s, record, rerunNow) {
		r.folder.ForgetRepeat(s)
		return false
	}
	return true
}

// firstTime reports whether this is the first call with the subject.
func (r *runner) firstTime(subject string) bool {
	_, said := r.said.LoadOrStore(subject, true)
	return !said
}

// These tell the user what follows when a run turns out to be stale.
const (
	rerunNow   = "running again what rests on it"
	rerunLater = "the same command will run again what rests on it"
)

// stale reports whether a file that the run read is no longer as it was, and says so once for each file.
func (r *runner) stale(s results.Series, record *results.Record, consequence string) bool {
	for _, input := range record.Inputs {
		if currentInput(r.plan, s, input.OfPolicy, input.Path).Sha256 == input.Sha256 {
			continue
		}
		if r.firstTime(input.Path + consequence) {
			r.meter.Say("%s has changed since a plugin read it; %s", launch.Printable(input.Path), consequence)
		}
		return true
	}
	return false
}
