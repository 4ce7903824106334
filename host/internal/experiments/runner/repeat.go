package runner

import (
	"cmp"
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/handle"
	"cobrah/host/internal/plugins/launch"
)

// repeat tests that each plugin which is not ours follows from its seed, once for each set of its options.
// Environments come first, through their oracles, so that no policy is blamed for one.
func (r *runner) repeat(ctx context.Context, workers int) error {
	// A series in which every arm is played has no choice to show.
	tasks := slices.DeleteFunc(r.plan.Manifest.Tasks(), func(t results.Task) bool { return t.Kind == results.PolicyRuns && t.Budget == t.Environment.Arms })
	for _, kind := range []results.Kind{results.OracleRuns, results.PolicyRuns} {
		own, unsteady := map[*handle.Plugin][]results.Task{}, map[string]bool{}
		for _, t := range tasks {
			if t.Kind == results.OracleRuns {
				repeat, _ := r.folder.Repeat(t.Series)
				unsteady[t.Environment.Key] = unsteady[t.Environment.Key] || repeat.Round > 0
			}
		}
		for _, t := range tasks {
			if plugin := r.plan.Environments[t.Environment.Key]; t.Kind == kind && !unsteady[t.Environment.Key] {
				if t.Policy != nil {
					plugin = r.plan.Policies[t.Policy.Key]
				}
				own[plugin] = append(own[plugin], t)
			}
		}
		var group errgroup.Group
		group.SetLimit(workers)
		for plugin, tasks := range own {
			if !plugin.Ours() {
				group.Go(func() error { return r.repeatOne(ctx, tasks) })
			}
		}
		if err := cmp.Or(group.Wait(), ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// repeatOne plays the start of a saved run again, in a batch and a place that it cannot have had: behind a later replication.
// So a generator that runs share gives it other numbers, however that was seeded.
func (r *runner) repeatOne(ctx context.Context, tasks []results.Task) error {
	if slices.ContainsFunc(tasks, func(t results.Task) bool { _, known := r.folder.Repeat(t.Series); return known }) {
		return nil
	}
	for _, task := range tasks {
		for _, replication := range task.Replications {
			saved, _, _ := r.folder.Load(task.Series, replication)
			if saved == nil || r.stale(task.Series, saved, "the same command will run again what rests on it") {
				continue
			}
			// It goes past the rounds in which many policies only try each arm, and through a twentieth of a long run.
			e := task.Environment
			rounds := min(e.Horizon, max(100+2*e.Arms/task.Budget, e.Horizon/20))
			task.Replications = []int{replication + 1, replication}
			again, err := Play(ctx, r.plan, task, &launch.Log{}, Watch{Rounds: rounds})
			if err != nil { // the saved runs stand, and the next command tries again
				return nil
			}
			repeat := results.Repeat{Replication: replication, Round: results.FirstDifference(task.Series, saved, again[1])}
			for t := 0; t < rounds && repeat.Round == 0 && task.Policy == nil; t++ {
				if saved.Rewards[t] != again[1].Rewards[t] {
					repeat.Round = t + 1
				}
			}
			if repeat.Round > 0 {
				r.meter.Say("warning: %s", repeat.Complaint(task.Series))
			}
			return r.folder.SaveRepeat(task.Series, repeat)
		}
	}
	return nil
}
