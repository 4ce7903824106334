package cli

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/fault"
	"cobrah/internal/limit"
)

// experimentFlags are those of every command that takes an experiment.
type experimentFlags struct {
	out        string
	add, fresh []string
	freshAll   bool
	workers    workerCount
}

// workerCount is the flag --workers, which is 0 until it is given.
type workerCount int

func (w *workerCount) String() string { return strconv.Itoa(int(*w)) }

func (*workerCount) Type() string { return "int" }

func (w *workerCount) Set(text string) error {
	n, err := strconv.ParseInt(text, 0, 0)
	if err != nil || n < 1 || n > limit.Workers {
		return fmt.Errorf("it must be a whole number, at least 1 and at most %d", limit.Workers)
	}
	*w = workerCount(n)
	return nil
}

func (f *experimentFlags) register(cmd *cobra.Command) {
	cmd.Args = cobra.ExactArgs(1)
	cmd.ValidArgsFunction = completePresets
	flags := cmd.Flags()
	flags.StringVar(&f.out, "out", "", "the results folder, `DIR` (default results/NAME)")
	flags.StringArrayVar(&f.add, "add", nil,
		"enter one more policy: an installed name or a command, as `[NAME=]PLUGIN`")
	flags.StringArrayVar(&f.fresh, "fresh", nil, "run the policy `NAME` again, in spite of its saved results")
	flags.BoolVar(&f.freshAll, "fresh-all", false, "run everything again, the oracle and the bound included")
	flags.Var(&f.workers, "workers", "how many batches run at once (default: one for each core)")
}

func completePresets(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
	var names []cobra.Completion
	for _, preset := range experiment.Presets() {
		names = append(names, cobra.CompletionWithDesc(preset.Name, preset.Help))
	}
	return names, cobra.ShellCompDirectiveDefault
}

// plan reads and resolves the experiment with this name, as the flags change it.
func (f *experimentFlags) plan(ctx context.Context, launcher *launch.Launcher, name string) (*plan.Plan, error) {
	e, err := experiment.Load(name)
	if err != nil {
		return nil, err
	}
	sayNotes(e.Notes)
	for _, text := range f.add {
		entry, err := addedEntry(text)
		if err != nil {
			return nil, err
		}
		e.Policies = append(e.Policies, entry)
	}
	if len(e.Policies) == 0 {
		return nil, e.Place.Errorf("the experiment has no policies; list some under `policies`, or enter one with --add")
	}
	if f.out == "" {
		f.out = filepath.Join("results", results.Slug(e.Name))
	}

	p, err := plan.Make(ctx, launcher, e)
	if err != nil {
		return nil, err
	}
	if err := p.RequireRuns(); err != nil {
		return nil, err
	}
	for _, warning := range p.Manifest.Warnings() {
		answerOf(ctx).warn(warning)
	}
	return p, f.checkFresh(p.Manifest.Policies)
}

// addedEntry reads a value of --add.
func addedEntry(text string) (experiment.Entry, error) {
	name, plugin, named := strings.Cut(text, "=")
	if !named || strings.ContainsAny(name, ` /\`) { // the sign is then part of a command
		name, plugin = "", text
	}
	entry, err := pluginEntry("--add", plugin)
	entry.Name = name
	return experiment.Entry{Entry: entry, Added: true}, err
}

// checkFresh refuses a value of --fresh that names no policy.
func (f *experimentFlags) checkFresh(policies []results.Plugin) error {
	for _, name := range f.fresh {
		if slices.ContainsFunc(policies, func(policy results.Plugin) bool { return policy.Answers(name) }) {
			continue
		}
		var rows []string
		for _, policy := range policies {
			rows = append(rows, policy.Row())
		}
		return fault.Inputf("--fresh: %s", fault.Unknown("policy", name, slices.Compact(rows)))
	}
	return nil
}

// prepare begins the experiment in the folder, and sets aside the runs that are to be fresh.
func (f *experimentFlags) prepare(folder *results.Folder, m *results.Manifest, name string) error {
	sayNotes(m.StaleSince(folder.Manifest))
	if err := folder.Begin(m, &results.Source{Dir: ".", Experiment: name, Add: f.add}); err != nil {
		return err
	}
	for _, series := range f.freshSeries(m) {
		if err := folder.Forget(series); err != nil {
			return err
		}
	}
	return nil
}

// freshSeries returns the series that the flags ask to run again, in spite of their saved runs.
func (f *experimentFlags) freshSeries(m *results.Manifest) (fresh []results.Series) {
	if f.freshAll {
		whole := *m
		whole.Shard = results.Shard{} // the folder may hold runs of other shards too
		for _, task := range whole.Tasks() {
			fresh = append(fresh, task.Series)
		}
		return fresh
	}
	for _, problem := range m.Contests() {
		for _, series := range problem.Policies {
			if slices.ContainsFunc(f.fresh, series.Policy.Answers) {
				fresh = append(fresh, series)
			}
		}
	}
	return fresh
}
