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
	var ready []results.Task
	var waiting []*trainedTask
	rounds := 0
	for _, task := range tasks {
		if err := Fit(p, task.Series, room); err != nil {
			return 0, err
		}
		rounds += len(task.Replications) * task.Environment.Horizon
		if !r.needsTraining(task.Series) {
			ready = append(ready, task)
			continue
		}
		trained := r.findTrainings(task)
		rounds += len(trained.untrained) * task.Policy.Train.Rounds
		waiting = append(waiting, trained)
	}
	meter.Say("%s", summary)
	meter.Start(rounds)
	defer meter.Finish()

	err := r.playAll(ctx, ready, waiting, workers)
	if err == nil {
		err = r.testRepeatability(ctx, workers)
	}
	return int(r.failed.Load()), err
}

// job is a batch or a training, and the share of the room that it takes.
type job struct {
	share float64
	work  func(context.Context) error
}

// playAll plays the tasks that are ready beside the trainings that the others wait for, and then plays those.
func (r *runner) playAll(ctx context.Context, ready []results.Task, waiting []*trainedTask, workers int) error {
	var jobs []job
	for _, task := range waiting {
		for _, replication := range task.untrained {
			train := func(ctx context.Context) error { return r.trainAndSave(ctx, task, replication) }
			jobs = append(jobs, job{share: estimateMemory(r.plan, task.Series).share(r.room), work: train})
		}
	}
	for _, task := range ready {
		jobs = append(jobs, r.batches(task, 0, len(ready), workers)...)
	}
	if err := r.work(ctx, jobs, workers); err != nil {
		return err
	}

	jobs = nil
	for _, task := range waiting {
		if len(task.Replications) > 0 { // or else all its trainings have failed
			jobs = append(jobs, r.batches(task.Task, task.largestBytes, len(waiting), workers)...)
		}
	}
	return r.work(ctx, jobs, workers)
}

// batches splits one of some number of tasks. Each of its runs is sent up to trainedBytes from its training.
func (r *runner) batches(task results.Task, trainedBytes, tasks, workers int) (jobs []job) {
	light := task.Policy != nil && r.plan.Policies[task.Policy.Key].Description.GetLight()
	share := estimateMemory(r.plan, task.Series).share(r.room)
	size := batchSize(task, light, share, tasks, workers)
	if trainedBytes > 0 {
		size = max(1, min(size, maxBatchBytes/trainedBytes))
	}
	for replications := range slices.Chunk(task.Replications, size) {
		batch := results.Task{Series: task.Series, Replications: replications}
		play := func(ctx context.Context) error { return r.playWithRetries(ctx, batch) }
		jobs = append(jobs, job{share: share * float64(len(replications)), work: play})
	}
	return jobs
}

// work does the jobs in their order, as many at a time as there are workers and room for.
func (r *runner) work(ctx context.Context, jobs []job, workers int) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	var threads machine.Batches
	for _, job := range jobs {
		group.Go(func() error {
			release, err := r.reserve(ctx, job.share)
			if err != nil {
				return err
			}
			defer release()
			threads.Add(1)
			defer threads.Add(-1)
			return job.work(ctx)
		})
	}
	return group.Wait()
}

// missing returns the work that is left, and a line that says how much that is.
func (r *runner) missing() (tasks []results.Task, summary string) {
	var done, left int // of the policies' runs
	for _, task := range r.plan.Manifest.Tasks() {
		all := len(task.Replications)
		task.Replications = slices.DeleteFunc(task.Replications, func(replication int) bool {
			return r.saved(task.Series, replication) != nil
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

// saved returns the folder's record of a run or a training, or nil if it has none that still holds.
func (r *runner) saved(s results.Series, replication int) *results.Record {
	record, _, err := r.folder.Load(s, replication)
	if errors.Is(err, results.ErrDamaged) {
		r.meter.Say("%v; running it again", err)
	}
	if record != nil && r.stale(s, record, rerunNow) {
		r.folder.ForgetRepeat(s)
		return nil
	}
	return record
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
