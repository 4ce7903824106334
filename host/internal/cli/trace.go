package cli

import (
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
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/session"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/figure"
	"cobrah/internal/fault"
	"cobrah/internal/files"
)

type traceFlags struct {
	experimentFlags
	runChoice
	picture string
	memory  memoryFlag
}

func traceCommand() *cobra.Command {
	var f traceFlags
	const short = "Play one run again, and print each arm's score, choice and outcome in each round"
	cmd := &cobra.Command{
		Use:   "trace DIR-FILE-OR-PRESET",
		Short: short,
		Long: short + ", as a log that fit and recommend read.\n\n" +
			"Given a results folder, it starts the plugins of the experiment that wrote it, " +
			"and checks the run against the saved one.",
		Example: "  cobrah trace results/quick --policy cucb --replication 2 --picture who.svg > trace.csv",
		Args:    cobra.ExactArgs(1),
		RunE:    withLauncher(f.run),
	}
	flags := cmd.Flags()
	flags.StringVar(&f.policy, "policy", "", "the policy's `NAME` in the results, if there are several")
	flags.StringVar(&f.environment, "environment", "", "the environment's `NAME`, likewise")
	flags.StringVar(&f.budget, "budget", "", "the budget as a count, `C`, likewise")
	flags.IntVar(&f.replication, "replication", 1, "the replication, `N`")
	flags.StringVar(&f.picture, "picture", "", "draw who was played when in `FILE`, which ends in .svg or .pdf")
	flags.StringArrayVar(&f.add, "add", nil, "as for cobrah run, `[NAME=]PLUGIN`")
	f.memory.register(cmd)
	return cmd
}

func (f *traceFlags) run(ctx context.Context, launcher *launch.Launcher, args []string) error {
	if err := f.checkPicture(); err != nil {
		return err
	}
	folder, name, err := f.locate(args[0])
	if err != nil {
		return err
	}
	p, err := f.plan(ctx, launcher, name)
	if err != nil {
		return err
	}
	series, saved, err := f.choose(folder, p.Manifest)
	if err != nil {
		return err
	}

	if err := runner.Fit(p, series, f.memory.claim()); err != nil {
		return err
	}

	var training *results.Record
	if series.Trains() && folder != nil {
		training, _, _ = folder.Load(series.Training(), f.replication)
	}
	if series.Trains() && training == nil {
		say("No saved training is at hand, so %s trains first.", series.Policy.Name)
	}

	log := &launch.Log{}
	record, err := runner.Trace(ctx, p, series, f.replication, training, log, os.Stdout)
	if err != nil {
		return fmt.Errorf("%v, replication %d: %w", series, f.replication, session.WithLog(err, log))
	}
	say("Traced %v, replication %d.", series, f.replication)
	if f.picture != "" {
		if err := f.draw(p, series, record); err != nil {
			return err
		}
	}
	if saved == nil {
		return nil
	}
	return compareWithSaved(series, saved, record)
}

func (f *traceFlags) pictureFormat() string { return strings.ToLower(filepath.Ext(f.picture)) }

// checkPicture also makes its path absolute, as locate may change the working folder.
func (f *traceFlags) checkPicture() (err error) {
	if f.picture == "" {
		return nil
	}
	if format := f.pictureFormat(); format != ".svg" && format != ".pdf" {
		return fault.Inputf("--picture is %s; it must end in .svg or .pdf", f.picture)
	}
	f.picture, err = filepath.Abs(f.picture)
	return err
}

// locate returns the name of the experiment to plan. If the argument is a results folder, it
// returns that too, and goes to where the folder's experiment was run, with the policies added there.
func (f *traceFlags) locate(argument string) (*results.Folder, string, error) {
	if _, err := os.Stat(filepath.Join(argument, "manifest.json")); err != nil {
		return nil, argument, nil
	}
	dir, _ := filepath.Abs(argument)
	folder, err := openResults(dir)
	if err != nil {
		return nil, "", err
	}
	if folder.Manifest.Merged != nil {
		return nil, "", fault.Inputf("%s is a merge of whole experiments, and has none of their plugins; "+
			"trace the run in the folder that it came from", argument)
	}
	source, err := folder.Source()
	if err == nil {
		err = os.Chdir(source.Dir)
	}
	if err != nil {
		return nil, "", fault.Inputf("cannot tell where the experiment of %s is (%w); "+
			"give its file or preset in place of the folder", argument, err)
	}
	if source.Experiment == experiment.Piped {
		return nil, "", fault.Inputf("the experiment of %s came from standard input; "+
			"give it again in place of the folder", argument)
	}
	f.add = append(source.Add, f.add...)
	f.tune = source.Tune
	return folder, source.Experiment, nil
}

func compareWithSaved(s results.Series, saved, traced *results.Record) error {
	var difference string
	switch round := results.FirstDifference(s, saved, traced); {
	case round > 0:
		difference = fmt.Sprint("its choices differ from round ", round)
	case !slices.Equal(saved.Rewards, traced.Rewards):
		difference = "its rewards differ"
	default:
		say("It is the saved run, in every choice and reward.")
		return nil
	}
	return fmt.Errorf("this is not the saved run: %s. The experiment or a plugin has changed, "+
		"or the policy is not repeatable from its seed, or giving scores changes its choices", difference)
}

func (f *traceFlags) draw(p *plan.Plan, s results.Series, record *results.Record) error {
	plays := figure.NewPlays(s.Environment.Arms, s.Environment.Horizon)
	err := results.EachChoice(s, record, func(round int, arms []int) {
		for _, arm := range arms {
			plays.Add(arm, round)
		}
	})
	if err != nil {
		return err
	}

	title := fmt.Sprintf("%s on %s, replication %d", s.Policy.Name, s.Environment.Name, f.replication)
	armName := func(arm int) string { return runner.ArmName(p, s, arm) }
	svg, pdf, err := plays.Figure(title, armName).Render()
	if err != nil {
		return err
	}
	content := svg
	if f.pictureFormat() == ".pdf" {
		content = pdf
	}
	if err := files.Replace(f.picture, content); err != nil {
		return err
	}
	say("Wrote %s", f.picture)
	return nil
}

// runChoice is the flags that pick one run of an experiment.
type runChoice struct {
	policy, environment, budget string
	replication                 int
}

// choose returns the planned series to play, and its saved run if there is one. The folder may be nil.
func (c runChoice) choose(folder *results.Folder, planned *results.Manifest) (results.Series, *results.Record, error) {
	if folder == nil {
		series, err := c.seriesIn(planned, nil)
		return series, nil, err
	}
	series, err := c.seriesIn(folder.Manifest, folder)
	if err != nil {
		return series, nil, err
	}
	if series.Packed != nil {
		return series, nil, fault.Inputf("%v is from the pack %s, which has no rounds to compare a trace with; "+
			"give the experiment in place of the folder", series, series.Packed.From)
	}
	saved, _, _ := folder.Load(series, c.replication)
	for _, problem := range planned.Problems() {
		for _, now := range problem.Policies {
			if now.String() == series.String() { // by name, as its key may have changed
				return now, saved, nil
			}
		}
	}
	return series, nil, fault.Inputf("the experiment no longer has %v", series)
}

func (c runChoice) seriesIn(m *results.Manifest, folder *results.Folder) (results.Series, error) {
	if c.replication < 1 || c.replication > m.Replications {
		return results.Series{}, fault.Inputf("--replication is %d; it must be from 1 to %d",
			c.replication, m.Replications)
	}
	environmentOf := func(problem results.Problem) string { return problem.Environment.Name }
	problems, err := named("environment", c.environment, m.Problems(), environmentOf)
	if err != nil {
		return results.Series{}, err
	}
	budgetOf := func(problem results.Problem) string { return strconv.Itoa(problem.Budget) }
	problems, err = named("budget", c.budget, problems, budgetOf)
	if err != nil {
		return results.Series{}, err
	}
	return c.policyIn(problems[0], folder)
}

// policyIn takes a tune's candidate by its own name, and a tuned row for the candidate that it picked.
func (c runChoice) policyIn(problem results.Problem, folder *results.Folder) (results.Series, error) {
	for _, series := range problem.Policies {
		if series.Policy.Name == c.policy {
			return series, nil
		}
	}
	candidates, err := named("policy", c.policy, problem.Policies, func(s results.Series) string { return s.Policy.Row() })
	if err != nil {
		return results.Series{}, err
	}
	first := candidates[0]
	if len(candidates) == 1 {
		return first, nil
	}
	if folder == nil {
		return first, fault.Inputf("what %s picks depends on its results; "+
			"give their folder, or name a candidate such as %q", first.Policy.Row(), first.Policy.Name)
	}
	problem.Policies = candidates
	rows, _, err := analysis.Rows(folder, problem)
	if err != nil {
		return results.Series{}, err
	}
	return rows[0].Pick(c.replication), nil
}

// named returns the items that a flag names. The flag may be left out if they all have one name.
func named[T any](flag, given string, items []T, nameOf func(T) string) ([]T, error) {
	var found []T
	var names []string
	for _, item := range items {
		names = append(names, nameOf(item))
		if given == "" || given == nameOf(item) {
			found = append(found, item)
		}
	}
	names = slices.Compact(names)
	if found == nil {
		return nil, fault.Inputf("--%s: %s", flag, fault.Unknown(flag, given, names))
	}
	if given == "" && len(names) > 1 {
		return nil, fault.Inputf("give --%s, one of: %s", flag, strings.Join(names, "; "))
	}
	return found, nil
}
