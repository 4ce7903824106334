package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/kballard/go-shellquote"
	"github.com/spf13/cobra"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/loader"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
	"cobrah/internal/limit"
	"cobrah/internal/machine"
)

// experimentFlags are the flags of every command that takes an experiment.
type experimentFlags struct {
	out        string
	add, fresh []string
	freshAll   bool
	tune       map[int][]string // the values of --tune, by the index of the --add that they follow
	against    []string
	workers    workerCount

	text string // of the experiment, once it is planned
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
	flags.Func("tune", "tune an option of the policy of the last --add, as `KEY=V1,V2`", func(text string) error {
		if f.tune == nil {
			f.tune = map[int][]string{}
		}
		last := max(0, len(f.add)-1)
		f.tune[last] = append(f.tune[last], text)
		return nil
	})
	flags.StringArrayVar(&f.against, "against", nil,
		"take what the pack `FILE` holds, and run only the rest; published is the leaderboard's pack")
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
	if f.tune != nil && f.add == nil {
		return nil, fault.Inputf("--tune is for a policy that --add enters; an experiment's entry has the key `tune`")
	}
	for i, text := range f.add {
		entry, err := addedEntry(text, f.tune[i])
		if err == nil {
			err = e.Add(entry)
		}
		if err != nil {
			return nil, err
		}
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
	f.text = e.Text() // only now, as planning gives an added policy its action
	if err := p.RequireRuns(); err != nil {
		return nil, err
	}
	for _, warning := range p.Manifest.Warnings() {
		answerOf(ctx).warn(warning)
	}
	return p, f.checkFresh(p.Manifest.Policies)
}

// addedEntry reads a value of --add, and the values of --tune that belong to it.
func addedEntry(text string, tunes []string) (experiment.Entry, error) {
	name, plugin, named := strings.Cut(text, "=")
	if !named || strings.ContainsAny(name, ` /\`) { // the equals sign is then part of a command
		name, plugin = "", text
	}
	entry, err := pluginEntry("--add", plugin)
	if err != nil {
		return experiment.Entry{}, err
	}
	entry.Name = name

	added := experiment.Entry{Entry: entry}
	place := fault.Place{File: "--tune"}
	for _, tune := range tunes {
		key, list, _ := strings.Cut(tune, "=")
		values := strings.Split(list, ",")
		isGiven := slices.ContainsFunc(added.Tune, func(axis experiment.Axis) bool { return axis.Key == key })
		if key == "" || slices.Contains(values, "") || isGiven {
			return added, place.Errorf("%q must be KEY=V1,V2, with a key not given before", tune)
		}
		axis := experiment.Axis{Key: key, Place: place}
		for _, value := range values {
			axis.Values = append(axis.Values, spec.Scalar{Place: place, Name: key, Text: strings.TrimSpace(value)})
		}
		added.Tune = append(added.Tune, axis)
	}
	return added, nil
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
	source := &results.Source{Dir: ".", Experiment: name, Add: f.add, Tune: f.tune, Text: f.text}
	if err := folder.Begin(m, source); err != nil {
		return err
	}
	for _, series := range m.AllSeries() { // of every shard, as the folder may hold runs of others too
		if !f.isFresh(series) || series.Packed != nil {
			continue
		}
		if err := folder.Forget(series); err != nil {
			return err
		}
	}
	return nil
}

// isFresh reports whether the flags ask to run a series again, in spite of its saved runs.
func (f *experimentFlags) isFresh(s results.Series) bool {
	return f.freshAll || s.Policy != nil && slices.ContainsFunc(f.fresh, s.Policy.Answers)
}

// pluginEntry reads a plugin as a flag gives it: an installed policy, a program,
// the folder of a project from `cobrah new`, or a command in a shell's quoting.
func pluginEntry(flag, text string) (spec.Entry, error) {
	dir, err := os.Getwd()
	if err != nil {
		return spec.Entry{}, err
	}
	entry := spec.Entry{Place: fault.Place{File: flag}, Dir: dir}
	if loader.Installed(loader.PolicyRole, text) != "" {
		entry.Use = text
		return entry, nil
	}

	isBare := filepath.Base(text) == text
	if info, err := os.Stat(text); err == nil {
		switch {
		case info.IsDir():
			entry.Command = []string{text + "/plugin"}
		case isBare:
			entry.Command = []string{"./" + text}
		default:
			entry.Command = []string{text}
		}
		return entry, nil
	}

	words, err := shellquote.Split(text)
	if err != nil || len(words) == 0 {
		return entry, entry.Place.Errorf("%q is not a policy or a command", text)
	}
	if _, err := loader.FindProgram(text, dir); err != nil && isBare && len(words) == 1 {
		entry.Use = text // so that the error lists the installed policies
		return entry, nil
	}
	entry.Command = words
	return entry, nil
}

// settings reads the values of --with.
func settings(pairs []string) (with []spec.Setting, err error) {
	place := fault.Place{File: "--with"}
	for _, pair := range pairs {
		key, value, ok := strings.Cut(pair, "=")
		if !ok || slices.ContainsFunc(with, func(s spec.Setting) bool { return s.Key == key }) {
			return nil, place.Errorf("%q must be KEY=VALUE, with a key not given before", pair)
		}
		with = append(with, spec.Setting{Key: key, Scalar: spec.Scalar{Place: place, Name: key, Text: value}})
	}
	return with, nil
}

// memoryFlag is the flag --memory, in bytes. It is 0 until it is given.
type memoryFlag int

// leastMemory is about what the host and one plugin take before any run. A size without a unit is below it.
const leastMemory = 50 * humanize.MByte

func (m *memoryFlag) register(cmd *cobra.Command) {
	cmd.Flags().Var(m, "memory",
		"the `SIZE` of the memory that runs may take together, such as 8GB (default: what is free)")
}

func (m *memoryFlag) String() string { return "" }

func (*memoryFlag) Type() string { return "size" }

func (m *memoryFlag) Set(text string) error {
	size, err := humanize.ParseBytes(text)
	if err != nil || size < leastMemory {
		return errors.New("it must be a size such as 8GB, and at least " + humanize.Bytes(leastMemory))
	}
	*m = memoryFlag(min(size, machine.UnlimitedMemory))
	return nil
}

// claim returns the memory that runs may take, and has the host collect its garbage before that memory is full.
func (m *memoryFlag) claim() machine.Memory {
	room := machine.FindMemory()
	if *m > 0 {
		room = machine.Memory{Together: int(*m), Own: int(*m)}
	}
	// The heap never gives addresses back, and cannot reuse all that it frees, so it gets only this share.
	const usable = 0.8
	limit := int64(usable * float64(min(room.Together, room.Own)))
	debug.SetMemoryLimit(min(limit, debug.SetMemoryLimit(-1))) // -1 reads the limit that GOMEMLIMIT has set
	return room
}
