// Package merge joins results folders: the shards of one experiment, or whole experiments from different people and
// releases. It starts no plugin, and only reads the folders that it is given.
//
// Whole experiments are joined in three steps. Their environments are matched by what the manifests say of them
// (traits.go) and by their oracles' runs (evidence.go). Their policies are matched by their runs (policies.go).
// What is left with one name is renamed (names.go), and all runs are copied under new keys.
package merge

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/pluginlog"
	"cobrah/internal/fault"
)

// Plan is a merge that has been found possible.
type Plan struct {
	// Write fills a claimed folder, all but its report.
	Write    func(context.Context, *results.Folder) error
	Notes    []string // what was joined, and under which names
	Warnings []string // what a reader of the numbers must know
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
	if len(sources) == 1 {
		return nil, fault.Inputf("%s is a whole experiment, not a shard; name another to join it with", dirs[0])
	}

	j := &joiner{ctx: ctx, sources: sources}
	if err := j.settleDesign(); err != nil {
		return nil, err
	}
	if err := j.matchProblems(keepApart); err != nil {
		return nil, err
	}
	if err := j.matchPolicies(); err != nil {
		return nil, err
	}
	j.completeManifest()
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
	j.plan.Notes = append(j.plan.Notes, pluginlog.Printable(fmt.Sprintf(format, args...)))
}

// warn also keeps the warning for the report.
func (j *joiner) warn(format string, args ...any) {
	warning := pluginlog.Printable(fmt.Sprintf(format, args...))
	j.plan.Warnings = appendNew(j.plan.Warnings, warning)
	j.manifest.Merged.Warnings = appendNew(j.manifest.Merged.Warnings, warning)
}

// refusal lists obstacles, and then says what to do, unless each does so itself.
func refusal(obstacles []string, advice string) error {
	const shown = 10 // a sweep may have thousands
	if len(obstacles) > shown {
		obstacles = append(obstacles[:shown:shown], fmt.Sprintf("and %d more", len(obstacles)-shown))
	}
	text := "cannot merge:\n  " + strings.Join(obstacles, "\n  ") + "\n" + advice
	return fault.Inputf("%s", pluginlog.Printable(strings.TrimSpace(text)))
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
