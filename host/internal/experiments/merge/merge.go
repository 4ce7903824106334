// Package merge joins results folders: the shards of one experiment, or whole experiments from different people and
// releases, as folders or as packs. It starts no plugin, and only reads what it is given.
//
// Whole experiments are joined in three steps. Their environments are matched by what the manifests say of them
// (traits.go) and by their oracles' runs (compare.go). Their policies are matched by their runs (policies.go).
// What is left with one name is renamed (manifest.go), and all runs are copied under new keys.
//
// against.go joins a pack to an experiment that is yet to be run, by the same rules.
package merge

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/measure"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/fault"
	"cobrah/internal/wording"
)

// Plan is a merge that has been found possible.
type Plan struct {
	// Write fills a claimed folder, all but its report.
	Write    func(context.Context, *results.Folder) error
	Manifest *results.Manifest // what Write will begin the folder with; nil for shards
	Notes    []string          // what was joined, and under which names
	Warnings []string          // what a reader of the numbers must know
}

// Prepare checks the folders, and names all that keeps them from being merged.
// With keepApart, problems that differ stand side by side and are no obstacle.
func Prepare(ctx context.Context, dirs []string, keepApart bool) (*Plan, error) {
	if areShards(dirs) {
		return prepareShards(dirs)
	}
	sources, err := openSources(dirs)
	if err != nil {
		return nil, err
	}
	if len(sources) == 1 && !sources[0].isPack { // a pack alone is turned into its report
		return nil, fault.Inputf("%s is a whole experiment, not a shard; name another to join it with", dirs[0])
	}

	j := &joiner{ctx: ctx, sources: sources}
	if err := j.beginManifest(); err != nil {
		return nil, err
	}
	if err := j.matchProblems(keepApart); err != nil {
		return nil, err
	}
	if err := j.matchPolicies(); err != nil {
		return nil, err
	}
	j.completeManifest()
	j.takePacked()
	j.plan.Manifest = &j.manifest
	j.plan.Write = j.write
	return &j.plan, nil
}

// joiner joins whole experiments.
type joiner struct {
	ctx      context.Context
	sources  []*source
	problems []*problem
	entries  []*entry
	manifest results.Manifest
	plan     Plan
}

func (j *joiner) note(format string, args ...any) {
	j.plan.Notes = append(j.plan.Notes, launch.Printable(fmt.Sprintf(format, args...)))
}

// warn adds a warning to the plan, and also to the manifest, from which the report repeats it.
func (j *joiner) warn(format string, args ...any) {
	warning := launch.Printable(fmt.Sprintf(format, args...))
	j.plan.Warnings = appendNew(j.plan.Warnings, warning)
	j.manifest.Merged.Warnings = appendNew(j.manifest.Merged.Warnings, warning)
}

// refusal returns the error that lists the obstacles to a merge, and then the advice. The advice is empty if each
// obstacle says what to do.
func refusal(obstacles []string, advice string) error { return refuse("merge", obstacles, advice) }

func refuse(task string, obstacles []string, advice string) error {
	const shown = 10 // a sweep may have thousands
	if len(obstacles) > shown {
		obstacles = append(obstacles[:shown:shown], fmt.Sprintf("and %d more", len(obstacles)-shown))
	}
	text := "cannot " + task + ":\n  " + strings.Join(obstacles, "\n  ") + "\n" + advice
	return fault.Inputf("%s", launch.Printable(strings.TrimSpace(text)))
}

// appendNew appends the items that the list does not have yet.
func appendNew[T comparable](list []T, items ...T) []T {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}

// areShards reports whether any of the folders is a shard. Shard 1/1 beside others is a whole experiment.
func areShards(dirs []string) bool {
	return slices.ContainsFunc(dirs, func(dir string) bool {
		folder, err := results.Open(dir)
		if err != nil {
			return false
		}
		count := folder.Manifest.Shard.Count
		return count > 1 || count == 1 && len(dirs) == 1
	})
}

func prepareShards(dirs []string) (*Plan, error) {
	shards, err := results.OpenShards(dirs)
	if err != nil {
		return nil, err
	}
	var used processors
	for _, shard := range shards {
		makers, err := shard.Makers()
		if err != nil {
			return nil, err
		}
		used.add(shard.Dir, makers)
	}

	measures, disputes := joinMeasures(shards)
	write := func(_ context.Context, folder *results.Folder) error { return folder.MergeShards(shards, measures) }
	return &Plan{Write: write, Warnings: append(used.warnings(), disputes...)}, nil
}

// joinMeasures returns the measures of all the folders, and a warning for each folder that an earlier one overrules.
// Measures decide no run, so folders need not agree on them.
func joinMeasures(folders []*results.Folder) (set measure.Set, warnings []string) {
	for _, folder := range folders {
		if disputed := set.Join(folder.Manifest.Set); disputed != nil {
			warning := fmt.Sprintf("%s differs from an earlier folder in %s, and the merge follows the earlier. "+
				"`cobrah report --measures` sets other measures.", folder.Dir, wording.And(disputed))
			warnings = append(warnings, launch.Printable(warning))
		}
	}
	return set, warnings
}

// processors lists each type of processor that made some runs, with the folders that hold those runs.
type processors []processor

type processor struct {
	name string
	dirs []string
}

func (used *processors) add(dir string, makers results.Makers) {
	for _, name := range makers.Processors() {
		i := slices.IndexFunc(*used, func(p processor) bool { return p.name == name })
		if i < 0 {
			i = len(*used)
			*used = append(*used, processor{name: name})
		}
		(*used)[i].dirs = append((*used)[i].dirs, dir)
	}
}

// warnings returns a warning if the runs came from several types of processor.
func (used processors) warnings() []string {
	if len(used) < 2 {
		return nil
	}
	var items []string
	for _, p := range used {
		items = append(items, fmt.Sprintf("%s (%s)", p.name, wording.List(p.dirs)))
	}
	warning := "The runs came from processors that round differently: " + strings.Join(items, " and ") + ". " +
		"So last digits, and now and then a choice between near-equal arms, are not those that one machine would " +
		"give. That holds for the oracle's runs too."
	return []string{launch.Printable(warning)}
}
