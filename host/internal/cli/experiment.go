package cli

import (
	"cmp"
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
	cmd.ValidArgsFunction = func(*cobra.Command, []string, string) (names []cobra.Completion, _ cobra.ShellCompDirective) {
		for _, preset := range experiment.Presets() {
			names = append(names, cobra.CompletionWithDesc(preset.Name, preset.Help))
		}
		return names, cobra.ShellCompDirectiveDefault
	}
	cmd.Flags().StringVar(&f.out, "out", "", "the results folder, `DIR` (default results/NAME)")
	cmd.Flags().StringArrayVar(&f.add, "add", nil, "enter one more policy: an installed name or a command, as `[NAME=]PLUGIN`")
	cmd.Flags().StringArrayVar(&f.fresh, "fresh", nil, "run the policy `NAME` again, in spite of its saved results")
	cmd.Flags().Var(&f.workers, "workers", "how many batches run at once (default: one for each core)")
}

func (f *experimentFlags) plan(ctx context.Context, launcher *launch.Launcher, name string) (*plan.Plan, error) {
	e, err := experiment.Load(name)
	if err != nil {
		return nil, err
	}
	sayNotes(e.Notes)
	for _, text := range f.add {
		name, plugin, named := strings.Cut(text, "=")
		if !named || strings.ContainsAny(name, ` /\`) {
			name, plugin = "", text
		}
		entry, err := pluginEntry("--add", plugin)
		if err != nil {
			return nil, err
		}
		entry.Name = name
		e.Policies = append(e.Policies, experiment.Entry{Entry: entry})
	}
	if f.out == "" {
		f.out = filepath.Join("results", results.Slug(e.Name))
	}
	p, err := plan.Make(ctx, launcher, e)
	if err != nil {
		return nil, err
	}
	for _, warning := range p.Manifest.Warnings() {
		answerOf(ctx).warn(warning)
	}
	for _, name := range f.fresh {
		if !slices.ContainsFunc(p.Manifest.Policies, func(policy results.Plugin) bool { return policy.Answers(name) }) {
			var rows []string
			for _, policy := range p.Manifest.Policies {
				rows = append(rows, policy.Row())
			}
			return nil, fault.Inputf("--fresh: %s", fault.Unknown("policy", name, slices.Compact(rows)))
		}
	}
	return p, nil
}

// prepare gives the folder its experiment, and removes the runs that are to be fresh.
func (f *experimentFlags) prepare(folder *results.Folder, m *results.Manifest, name string) error {
	if err := cmp.Or(folder.SetManifest(m), folder.SetSource(results.Source{Dir: ".", Experiment: name, Add: f.add})); err != nil {
		return err
	}
	for _, c := range m.Contests() {
		for _, s := range c.Policies {
			if slices.ContainsFunc(f.fresh, s.Policy.Answers) {
				if err := folder.Forget(s); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
