package cli

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/experiments/plan"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/experiments/runner"
	"cobrah/host/internal/plugins/handle"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
	"cobrah/internal/atomicfile"
	"cobrah/internal/fault"
)

type traceFlags struct {
	experimentFlags
	policy, environment, budget, picture string
	replication                          int
}

func traceCommand() *cobra.Command {
	var f traceFlags
	cmd := &cobra.Command{
		Use: "trace DIR-FILE-OR-PRESET", Short: "Play one run again, and print each arm's score, choice and outcome in each round", Args: cobra.ExactArgs(1),
		Long: "Play one run again, and print each arm's score, choice and outcome in each round, as a log that fit and recommend read.\n\n" +
			"Given a results folder, it starts the plugins of the experiment that wrote it, and checks the run against the saved one.",
		Example: "  cobrah trace results/quick --policy cucb --replication 2 --picture who.svg > trace.csv",
		RunE:    withLauncher(f.run),
	}
	cmd.Flags().StringVar(&f.policy, "policy", "", "the policy's `NAME` in the results, if there are several")
	cmd.Flags().StringVar(&f.environment, "environment", "", "the environment's `NAME`, likewise")
	cmd.Flags().StringVar(&f.budget, "budget", "", "the budget as a count, `C`, likewise")
	cmd.Flags().IntVar(&f.replication, "replication", 1, "the replication, `N`")
	cmd.Flags().StringVar(&f.picture, "picture", "", "draw who was played when in `FILE`, which ends in .svg or .pdf")
	cmd.Flags().StringArrayVar(&f.add, "add", nil, "as for cobrah run, `[NAME=]PLUGIN`")
	return cmd
}

func (f *traceFlags) run(ctx context.Context, launcher *launch.Launcher, args []string) (err error) {
	format := strings.ToLower(filepath.Ext(f.picture))
	if f.picture != "" && format != ".svg" && format != ".pdf" {
		return fault.Inputf("--picture is %s; it must end in .svg or .pdf", f.picture)
	} else if f.picture != "" {
		if f.picture, err = filepath.Abs(f.picture); err != nil {
			return err
		}
	}
	folder, p, err := f.open(ctx, launcher, args[0])
	if err != nil {
		return err
	}
	s, saved, err := f.choose(folder, p)
	if err != nil {
		return err
	}
	log := &launch.Log{}
	record, err := runner.Trace(ctx, p, s, f.replication, log, os.Stdout)
	if err != nil {
		return fmt.Errorf("%v, replication %d: %w", s, f.replication, handle.WithLog(err, log))
	}
	if say("Traced %v, replication %d.", s, f.replication); f.picture != "" {
		if err := f.draw(p, s, record, format); err != nil {
			return err
		}
	}
	if saved == nil {
		return nil
	} else if round := results.FirstDifference(s, saved, record); round > 0 || !slices.Equal(saved.Rewards, record.Rewards) {
		where := map[bool]string{true: fmt.Sprint("its choices differ from round ", round), false: "its rewards differ"}[round > 0]
		return fmt.Errorf("this is not the saved run: %s. The experiment or a plugin has changed, or the policy is not repeatable from its seed, or giving scores changes its choices", where)
	}
	say("It is the saved run, in every choice and reward.")
	return nil
}

// open plans the experiment. The folder is nil unless name is one.
func (f *traceFlags) open(ctx context.Context, launcher *launch.Launcher, name string) (folder *results.Folder, p *plan.Plan, err error) {
	if _, statErr := os.Stat(filepath.Join(name, "manifest.json")); statErr == nil {
		dir, _ := filepath.Abs(name)
		if folder, err = results.Open(dir); err != nil {
			return nil, nil, err
		}
		source, err := folder.Source()
		if err = cmp.Or(err, os.Chdir(source.Dir)); err != nil {
			return nil, nil, fault.Inputf("cannot tell where the experiment of %s is (%w); give its file or preset in place of the folder", name, err)
		}
		if source.Experiment == experiment.Piped {
			return nil, nil, fault.Inputf("the experiment of %s came from standard input; give it again in place of the folder", name)
		}
		name, f.add = source.Experiment, append(source.Add, f.add...)
	}
	p, err = f.plan(ctx, launcher, name)
	return folder, p, err
}

// only returns the item that a flag names. The flag may be left out if there is just one name.
func only[T any](flag, given string, items []T, name func(T) string) (found []T, err error) {
	var names []string
	for _, item := range items {
		if names = append(names, name(item)); given == "" || given == name(item) {
			found = append(found, item)
		}
	}
	if names = slices.Compact(names); found == nil {
		return nil, fault.Inputf("--%s: %s", flag, fault.Unknown(flag, given, names))
	} else if given == "" && len(names) > 1 {
		return nil, fault.Inputf("give --%s, one of: %s", flag, strings.Join(names, "; "))
	}
	return found, nil
}

// choose returns the series to play, and its saved run if there is one.
func (f *traceFlags) choose(folder *results.Folder, p *plan.Plan) (s results.Series, saved *results.Record, err error) {
	m := p.Manifest
	if folder != nil {
		m = folder.Manifest
	}
	if f.replication < 1 || f.replication > m.Replications {
		return s, nil, fault.Inputf("--replication is %d; it must be from 1 to %d", f.replication, m.Replications)
	}
	contests, err := only("environment", f.environment, m.Contests(), func(c results.Contest) string { return c.Environment.Name })
	if err == nil {
		contests, err = only("budget", f.budget, contests, func(c results.Contest) string { return strconv.Itoa(c.Budget) })
	}
	if err != nil {
		return s, nil, err
	}
	if s, err = f.choosePolicy(folder, contests[0]); err != nil || folder == nil {
		return s, nil, err
	}
	saved, _, _ = folder.Load(s, f.replication)
	for _, c := range p.Manifest.Contests() {
		for _, now := range c.Policies {
			if now.String() == s.String() {
				return now, saved, nil
			}
		}
	}
	return s, nil, fault.Inputf("the experiment no longer has %v", s)
}

// choosePolicy takes a tune's candidate by its own name, and a tuned row for the candidate that it picked.
func (f *traceFlags) choosePolicy(folder *results.Folder, c results.Contest) (results.Series, error) {
	if i := slices.IndexFunc(c.Policies, func(s results.Series) bool { return s.Policy.Name == f.policy }); i >= 0 {
		return c.Policies[i], nil
	}
	var err error
	if c.Policies, err = only("policy", f.policy, c.Policies, func(s results.Series) string { return s.Policy.Row() }); err != nil {
		return results.Series{}, err
	} else if first := c.Policies[0]; len(c.Policies) == 1 {
		return first, nil
	} else if folder == nil {
		return first, fault.Inputf("what %s picks depends on its results; give their folder, or name a candidate such as %q", first.Policy.Row(), first.Policy.Name)
	}
	rows, _, err := analysis.Rows(folder, c)
	if err != nil {
		return results.Series{}, err
	}
	return rows[0].Pick(f.replication), nil
}

func (f *traceFlags) draw(p *plan.Plan, s results.Series, record *results.Record, format string) error {
	plays := figure.NewPlays(s.Environment.Arms, s.Environment.Horizon)
	if err := results.EachChoice(s, record, func(round int, arms []int) {
		for _, arm := range arms {
			plays.Add(arm, round)
		}
	}); err != nil {
		return err
	}
	title := fmt.Sprintf("%s on %s, replication %d", s.Policy.Name, s.Environment.Name, f.replication)
	svg, pdf, err := plays.Figure(title, func(arm int) string { return runner.ArmName(p, s, arm) }).Render()
	if err == nil {
		err = atomicfile.Replace(f.picture, map[string][]byte{".svg": svg, ".pdf": pdf}[format])
	}
	if err == nil {
		say("Wrote %s", f.picture)
	}
	return err
}
