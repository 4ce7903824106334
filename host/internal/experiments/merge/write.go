package merge

import (
	"context"

	"cobrah/host/internal/experiments/results"
)

// takePacked makes each series of the merge packed whose runs come from a pack.
func (j *joiner) takePacked() {
	origins := j.origins()
	var packed []*results.Packed
	for _, series := range j.manifest.AllSeries() {
		if theirs := origins[series.Key].series.Packed; theirs != nil {
			packed = append(packed, theirs.First(j.manifest.Replications, series))
		}
	}
	j.manifest.UsePacked(packed)
}

// write begins the merged experiment in a folder, and copies the runs and logs into it.
func (j *joiner) write(ctx context.Context, folder *results.Folder) error {
	origins := j.origins()
	replaces := folder.Manifest != nil
	if err := folder.Begin(&j.manifest, nil); err != nil {
		return err
	}
	tasks := j.manifest.Tasks()
	if replaces { // an earlier merge may have had other runs under these keys
		for _, task := range tasks {
			if err := folder.Forget(task.Series); err != nil {
				return err
			}
		}
	}

	for _, task := range tasks {
		if err := copyTask(ctx, folder, task, origins[task.Key]); err != nil {
			return err
		}
	}
	for _, s := range j.sources {
		if s.isPack {
			continue
		}
		prefix := results.Slug(s.label) + "_"
		if s.Manifest.Merged != nil { // its logs have theirs
			prefix = ""
		}
		if err := folder.CopyLogs(s.Folder, prefix); err != nil {
			return err
		}
	}
	return nil
}

// origins returns where the runs of each series of the merge are, by its key.
func (j *joiner) origins() map[string]runs {
	problems := map[*results.Environment]*problem{}
	for i, p := range j.problems {
		problems[&j.manifest.Environments[i]] = p
	}
	policies := map[string]*policy{}
	for _, p := range j.policies() {
		policies[p.Name] = p
	}

	origins := map[string]runs{}
	for _, planned := range j.manifest.Problems() {
		p := problems[planned.Environment]
		reference := p.referenceAt(planned.Budget)
		theirs := reference.atBudget[planned.Budget]
		origins[planned.Oracle.Key] = runs{reference.source, theirs.Oracle}
		if planned.Bound != nil {
			origins[planned.Bound.Key] = runs{reference.source, *theirs.Bound}
		}
		if planned.Rest != nil {
			origins[planned.Rest.Key] = runs{reference.source, *theirs.Rest}
		}
		for _, series := range planned.Policies {
			origins[series.Key] = policies[series.Policy.Name].runs[slot{p, planned.Budget}]
		}
	}
	return origins
}

func copyTask(ctx context.Context, folder *results.Folder, task results.Task, from runs) error {
	for _, replication := range task.Replications {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := folder.CopyRun(task.Series, from.source.Folder, from.series, replication); err != nil {
			return err
		}
	}
	if repeat, known := from.source.Repeat(from.series); known {
		return folder.SaveRepeat(task.Series, repeat)
	}
	return nil
}
