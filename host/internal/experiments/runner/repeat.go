package runner

import (
	"context"

	"golang.org/x/sync/errgroup"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/loader"
)

// testRepeatability tests that each plugin which is not ours follows from its seed, once for each set of its
// options. Environments come first, through their oracles, so that no policy is blamed for one.
func (r *runner) testRepeatability(ctx context.Context, workers int) error {
	for _, kind := range []results.Kind{results.OracleRuns, results.PolicyRuns} {
		var group errgroup.Group
		group.SetLimit(workers)
		for plugin, tasks := range r.tasksByPlugin(kind) {
			if !plugin.Ours() {
				group.Go(func() error { return r.testPlugin(ctx, tasks) })
			}
		}
		if err := group.Wait(); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// tasksByPlugin gives each plugin the tasks that could show it not to be repeatable: a policy's own runs if the
// kind is PolicyRuns, and if it is OracleRuns the oracle's runs of an environment or of a history's policy.
func (r *runner) tasksByPlugin(kind results.Kind) map[*loader.Plugin][]results.Task {
	tasks := r.plan.Manifest.Tasks()
	unrepeatable := map[string]bool{} // environments, by key
	for _, task := range tasks {
		if task.Kind != results.OracleRuns {
			continue
		}
		if repeat, _ := r.folder.Repeat(task.Series); repeat.Round > 0 {
			unrepeatable[task.Environment.Key] = true
		}
	}

	byPlugin := map[*loader.Plugin][]results.Task{}
	for _, task := range tasks {
		if task.Kind != kind || unrepeatable[task.Environment.Key] {
			continue
		}
		plugin := r.plan.Environments[task.Environment.Key]
		if history := task.Environment.History; history != nil && plugin.Ours() {
			plugin = r.plan.Policies[history.Policy.Key] // otherwise the environment's test covers both
		}
		if task.Policy != nil {
			if e := task.Environment; e.Kinds() == 1 && e.MostPlays(task.Budget) == e.Arms { // it has no choice to show
				continue
			}
			plugin = r.plan.Policies[task.Policy.Key]
		}
		byPlugin[plugin] = append(byPlugin[plugin], task)
	}
	return byPlugin
}

// testPlugin repeats the first saved run of a plugin's tasks, unless one has been repeated already.
func (r *runner) testPlugin(ctx context.Context, tasks []results.Task) error {
	for _, task := range tasks {
		if _, known := r.folder.Repeat(task.Series); known {
			return nil
		}
	}
	for _, task := range tasks {
		for _, replication := range task.Replications {
			saved, _, _ := r.folder.Load(task.Series, replication)
			if saved != nil && !r.stale(task.Series, saved, rerunLater) {
				return r.repeat(ctx, task.Series, replication, saved)
			}
		}
	}
	return nil
}

// repeat plays the start of a saved run again, in a batch and a place that it cannot have had: behind a later
// replication. So a generator that runs share gives it other numbers, however that was seeded.
func (r *runner) repeat(ctx context.Context, s results.Series, replication int, saved *results.Record) error {
	batch := Batch{Task: results.Task{Series: s, Replications: []int{replication + 1, replication}}}
	if s.Trains() {
		training := r.saved(s.Training(), replication)
		if training == nil || training.Training.GetSha256() != saved.Training.GetSha256() {
			return nil // the run cannot be played again without its own training
		}
		batch.Trainings = []*results.Record{training, training}
	}
	share := estimateMemory(r.plan, s).share(r.room) * float64(len(batch.Replications))
	if share > 1 {
		r.meter.Say("note: there is no memory to test that %v follows from its seed", s)
		return nil
	}
	release, err := r.reserve(ctx, share)
	if err != nil {
		return err
	}
	defer release()

	records, err := Play(ctx, r.plan, batch, &launch.Log{}, Watch{Rounds: roundsToRepeat(s)})
	if err != nil { // the saved runs stand, and the next command tries again
		return nil
	}
	repeat := results.Repeat{Replication: replication, Round: firstDifferingRound(s, saved, records[1])}
	if repeat.Round > 0 {
		r.meter.Say("warning: %s", repeat.Complaint(s))
	}
	return r.folder.SaveRepeat(s, repeat)
}

// roundsToRepeat returns how many rounds of a run are played again.
// That goes well past the rounds in which many policies only try each arm, which draws
// on no generator, and adds little to the time of a long run.
func roundsToRepeat(s results.Series) int {
	const (
		visitsPerArm = 2
		further      = 100
		longRunShare = 20 // a twentieth
	)
	e := s.Environment
	return min(e.Horizon, max(visitsPerArm*e.Arms/e.MostPlays(s.Budget)+further, e.Horizon/longRunShare))
}

// firstDifferingRound returns the first round in which a run went otherwise than the saved one, or 0.
// An oracle's run stands for its environment, whose luck shows in the rewards.
func firstDifferingRound(s results.Series, saved, again *results.Record) int {
	if round := results.FirstDifference(s, saved, again); round > 0 || s.Policy != nil {
		return round
	}
	for i, reward := range again.Rewards {
		if reward != saved.Rewards[i] {
			return i + 1
		}
	}
	return 0
}
