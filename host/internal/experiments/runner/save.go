package runner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sys/cpu"

	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/session"
	"cobrah/sdk"
)

// failedBatch says why a batch did not finish, and which run is to blame.
type failedBatch struct {
	*results.Failure
	culprit int // the place in the batch of the run to blame, or session.Unknown
}

// playWithRetries saves a record or a failure for each run of a batch.
//
// When a run is to blame, the others start again without it. When it is not
// known which, or blame falls a second time, each runs alone. So a run's fate
// does not depend on its batch, and a timeout is in the end one decision's.
func (r *runner) playWithRetries(ctx context.Context, batch results.Task) error {
	failed, err := r.attempt(ctx, batch)
	if failed == nil || err != nil {
		return err
	}
	if failed.culprit != session.Unknown && len(batch.Replications) > 1 {
		batch.Replications = slices.Delete(slices.Clone(batch.Replications), failed.culprit, failed.culprit+1)
		failed, err = r.attempt(ctx, batch)
		if failed == nil || err != nil {
			return err
		}
	}

	explained := failed.culprit != session.Unknown
	for i, replication := range batch.Replications {
		if i == failed.culprit {
			continue
		}
		failedAlone, err := r.attempt(ctx, results.Task{Series: batch.Series, Replications: []int{replication}})
		if err != nil {
			return err
		}
		explained = explained || failedAlone != nil
	}
	if !explained {
		r.meter.Say("note: %v failed in a batch of %d (%s), but each of its runs finished alone",
			batch.Series, len(batch.Replications), failed.Cause)
	}
	return nil
}

// attempt plays a batch and saves its records, or the failure of the run to blame.
func (r *runner) attempt(ctx context.Context, batch results.Task) (*failedBatch, error) {
	failed, err := r.playAndSave(ctx, batch)
	if failed == nil || err != nil {
		return nil, err
	}
	if len(batch.Replications) == 1 {
		failed.culprit = 0
	}
	if failed.culprit == session.Unknown {
		return failed, nil
	}
	return failed, r.fail(batch.Series, batch.Replications[failed.culprit], failed.Failure)
}

// fail tells of a run's failure and saves it.
func (r *runner) fail(s results.Series, replication int, failure *results.Failure) error {
	r.meter.Add(s.Environment.Horizon)
	r.announce(s, replication, failure)
	return r.folder.SaveFailure(s, replication, failure)
}

// playAndSave plays a batch once, and saves its records if it finishes. The progress meter has then counted all
// of the batch's rounds, and otherwise none of them.
func (r *runner) playAndSave(ctx context.Context, batch results.Task) (*failedBatch, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if batch.Policy != nil && r.plan.Broken[batch.Policy.Key] != nil {
		return &failedBatch{Failure: r.plan.Broken[batch.Policy.Key], culprit: session.Unknown}, nil
	}

	trainings, err := r.loadTrainings(batch)
	if err != nil {
		return nil, err
	}

	log := &launch.Log{Path: r.folder.Path(results.LogName(batch.Series, batch.Replications))}
	defer log.Close()
	runs, counted := len(batch.Replications), 0
	countRound := func(session.Round) {
		counted += runs
		r.meter.Add(runs)
	}
	records, err := Play(ctx, r.plan, Batch{Task: batch, Trainings: trainings}, log, Watch{Round: countRound})
	if err == nil {
		r.meter.Add(runs*batch.Environment.Horizon - counted) // a bound has no rounds to count
		return nil, r.save(batch, records)
	}
	r.meter.Add(-counted)
	return asFailedBatch(ctx, err, log)
}

// asFailedBatch returns a plugin's failure as it is saved, and any other error as it is.
func asFailedBatch(ctx context.Context, err error, log *launch.Log) (*failedBatch, error) {
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	failure, isPluginsFault := errors.AsType[*session.Failure](err)
	if !isPluginsFault {
		return nil, err
	}
	failed := &failedBatch{Failure: plan.Record(failure, log), culprit: failure.Run}
	if failure.Trace != "" {
		_, _ = fmt.Fprintln(log, failure.Trace)
	}
	return failed, nil
}

func (r *runner) save(batch results.Task, records []*results.Record) error {
	r.stale(batch.Series, records[0], rerunLater) // only to warn; a batch's runs read the same files
	for i, record := range records {
		r.makerOf(batch.Series).Sign(record)
		r.sayWarnings(batch.Series, record)
		if err := r.folder.Save(batch.Series, batch.Replications[i], record); err != nil {
			return err
		}
	}
	return nil
}

// sayWarnings prints each of a run's warnings once for a policy and an environment, however many variants they have.
func (r *runner) sayWarnings(s results.Series, record *results.Record) {
	environment := cmp.Or(s.Environment.Entry, s.Environment.Name)
	for _, warning := range record.Warnings {
		if r.firstTime(results.Key(s.Policy.Plugin, environment, warning)) {
			r.meter.Say("warning: %s on %s: %s", s.Policy.Row(), s.Environment.Name, warning)
		}
	}
}

// announce tells of a failure, with the details for only the first of its series.
func (r *runner) announce(s results.Series, replication int, failure *results.Failure) {
	r.failed.Add(1)
	message := "failed: " + failure.Headline(s, replication)
	if r.firstTime(s.Key) && failure.Detail() != "" {
		message += "\n    " + strings.ReplaceAll(failure.Detail(), "\n", "\n    ")
	}
	r.meter.Say("%s", message)
}

// makerOf returns what computes a series' runs here.
func (r *runner) makerOf(s results.Series) results.Maker {
	maker := results.Maker{
		Release:                sdk.Version,
		System:                 runtime.GOOS,
		Processor:              processor(),
		EnvironmentInterpreter: r.plan.Environments[s.Environment.Key].Interpreter,
	}
	if s.Policy != nil {
		maker.PolicyInterpreter = r.plan.Policies[s.Policy.Key].Interpreter
	}
	return maker
}

// processor names the architecture, and what else decides how Go rounds on it. Only amd64 has a choice, of fused
// multiply-add (FMA): math.Exp takes it at run time where there is one, unless GODEBUG forbids that, and a build for
// GOAMD64=v3 or above has it wherever a product meets a sum. Gonum's routines choose nothing at run time.
var processor = sync.OnceValue(func() string {
	switch {
	case runtime.GOARCH != "amd64":
		return runtime.GOARCH
	case buildSetting("GOAMD64") >= "v3":
		return "amd64 with FMA compiled in"
	case cpu.X86.HasAVX && cpu.X86.HasFMA:
		return "amd64 with FMA"
	}
	return "amd64 without FMA"
})

func buildSetting(key string) string {
	build, ok := debug.ReadBuildInfo()
	if !ok {
		return ""
	}
	for _, setting := range build.Settings {
		if setting.Key == key {
			return setting.Value
		}
	}
	return ""
}
