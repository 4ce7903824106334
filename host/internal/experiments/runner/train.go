package runner

// This file trains the policies whose entries have `train`, and keeps what they end with for their runs.

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/session"
)

// Train trains a series' policy for one replication, in processes of its own. spent may be nil.
func Train(
	ctx context.Context, p *plan.Plan, s results.Series, replication int, log *launch.Log, spent func(rounds int),
) (*results.Record, error) {
	environment := p.Environments[s.Environment.Key]
	training := p.Training(s, replication)
	training.Spent = spent
	training.NewEnvironment = func() (*session.Environment, error) { return environment.Environment(ctx, log) }

	policy, err := startPolicy(ctx, p, s, log, func(*session.Policy) error { return nil })
	if policy != nil {
		defer func() { _ = policy.Close() }()
	}
	if err != nil {
		return nil, blame("the training", err)
	}
	var trained *session.Trained
	began := time.Now()
	err = environment.Guard.Around(func() (err error) { // since any episode may read the environment's files again
		trained, err = policy.Train(training)
		return err
	})
	if failure, ok := errors.AsType[*session.Failure](err); ok {
		failure.Round = 0 // which was an episode's, and no run's
	}
	if err != nil {
		return nil, blame("the training", err)
	}

	record := &results.Record{Trained: trained.Bytes, Training: &results.Training{
		Rounds:  uint32(trained.Rounds),
		Seconds: time.Since(began).Seconds(),
		Sha256:  fmt.Sprintf("%x", sha256.Sum256(trained.Bytes)),
	}}
	record.Inputs = currentInputs(p, s, trained.EnvironmentInputs, policy.Inputs())
	recordWarnings([]*results.Record{record}, policy.Warnings())
	return record, nil
}

// inheritTraining gives a run's record what its training took, read and warned of.
func inheritTraining(record, training *results.Record) {
	record.Training = training.Training
	record.Inputs = slices.Clone(training.Inputs)
	record.Warnings = slices.Clone(training.Warnings)
}

// trainedTask is a task whose runs wait for their trainings.
type trainedTask struct {
	results.Task
	untrained []int // the replications whose trainings the folder lacks

	mu           sync.Mutex // guards largestBytes, and the task's replications
	largestBytes int        // that any of its trainings has ended with
}

// needsTraining reports whether a series' runs can start only once their policy is trained.
func (r *runner) needsTraining(s results.Series) bool {
	return s.Policy != nil && s.Policy.Train != nil && r.plan.Broken[s.Policy.Key] == nil
}

// findTrainings looks for the saved training of each of a task's runs.
func (r *runner) findTrainings(task results.Task) *trainedTask {
	t := &trainedTask{Task: task}
	series := task.Training()
	for i, replication := range task.Replications {
		if i > 0 && task.Policy.Train.Once {
			break
		}
		if saved := r.saved(series, replication); saved != nil {
			t.largestBytes = max(t.largestBytes, len(saved.Trained))
		} else {
			t.untrained = append(t.untrained, series.Stored(replication))
		}
	}
	return t
}

// trainAndSave makes one of a task's trainings. If the training fails, so do the runs that wait for it, which then
// leave the task.
func (r *runner) trainAndSave(ctx context.Context, task *trainedTask, replication int) error {
	series := task.Training()
	log := &launch.Log{Path: r.folder.Path(results.LogName(series, []int{replication}))}
	defer log.Close()
	unspent := task.Policy.Train.Rounds
	record, err := Train(ctx, r.plan, task.Series, replication, log, func(rounds int) {
		unspent -= rounds
		r.meter.Add(rounds)
	})
	r.meter.Add(unspent)

	task.mu.Lock()
	defer task.mu.Unlock()
	if err == nil {
		task.largestBytes = max(task.largestBytes, len(record.Trained))
		r.makerOf(series).Sign(record)
		return r.folder.Save(series, replication, record)
	}
	failed, err := asFailedBatch(ctx, err, log)
	if err != nil {
		return err
	}
	var left []int
	for _, run := range task.Replications {
		if series.Stored(run) != replication {
			left = append(left, run)
		} else if err := r.fail(task.Series, run, failed.Failure); err != nil {
			return err
		}
	}
	task.Replications = left
	return nil
}

// loadTrainings returns the saved training of each of a batch's runs, or nil if its policy does not train.
func (r *runner) loadTrainings(batch results.Task) (trainings []*results.Record, err error) {
	if !r.needsTraining(batch.Series) {
		return nil, nil
	}
	for _, replication := range batch.Replications {
		training, _, err := r.folder.Load(batch.Training(), replication)
		if training == nil {
			return nil, fmt.Errorf("a saved training cannot be read: %w", err)
		}
		trainings = append(trainings, training)
	}
	return trainings, nil
}
