package cli

import (
	"context"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"cobrah/host/internal/cohort/evaluate"
	"cobrah/host/internal/cohort/replay"
	"cobrah/host/internal/cohort/wording"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/pluginlog"
	"cobrah/internal/fault"
	"cobrah/internal/table"
)

const withinPeriod = "An effect is what a contact added to the chance of success within its own period, " +
	"among those listed.\n" +
	"It says nothing of the long run, in which people may tire of contacts or build a habit."

type evaluateFlags struct {
	replayFlags
	probability string
	policies    []string
	after       int
}

func evaluateCommand() *cobra.Command {
	var f evaluateFlags
	f.onlyRows = true
	cmd := &cobra.Command{
		Use:   "evaluate LOG --probability P|COLUMN --budget C",
		Short: "Judge policies' lists on a log whose contacts were drawn at random",
		Long:  "Judge policies' lists on a log whose contacts were drawn at random.\n\n" + withinPeriod,
		Example: "  cobrah evaluate trial.csv --probability 0.3 --budget 30\n" +
			"  cobrah evaluate visits.csv --probability probability --budget 10% --after 8 " +
			"--policy adaptive --policy round-robin",
		Args: cobra.ExactArgs(1),
		RunE: withLauncher(f.run),
	}
	f.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.probability, "probability", "",
		"each row's chance of a contact, `P|COLUMN`: one number for all, or the column that has it")
	flags.IntVar(&f.after, "after", 0, "judge the periods after the first `N`, from which policies only learn")
	flags.StringArrayVar(&f.policies, "policy", nil,
		"an installed policy or a command, `NAME`; give it once for each (default "+replay.ModelFreePolicy+")")
	_ = cmd.MarkFlagRequired("probability")
	return cmd
}

func (f *evaluateFlags) run(ctx context.Context, launcher *launch.Launcher, args []string) error {
	chance, column, err := f.parseProbability()
	if err != nil {
		return err
	}
	f.format.Chance = column
	budget, err := f.parseBudget()
	if err != nil {
		return err
	}
	r, err := f.open(args[0])
	if err != nil {
		return err
	}

	trial, err := evaluate.Open(r.Log, chance, f.after)
	sayRemarks(&r.Log.Remarks)
	if err != nil {
		return err
	}
	r.Budget, err = budget.Of(len(r.People))
	if err != nil {
		return err
	}
	trial.Prepare(ctx, &r, f.arms)

	rows := [][]string{evaluate.Header, trial.Row("everyone", trial.Everyone())}
	sayRemarks(&r.Log.Remarks)
	for _, policy := range f.distinctPolicies() {
		var effect evaluate.Effect
		err := f.ask(r, policy, func(r replay.Replay, printed *pluginlog.Log) (err error) {
			effect, err = trial.Judge(ctx, r, launcher, printed)
			return err
		})
		if err != nil {
			return err
		}
		rows = append(rows, trial.Row(policy, effect))
		sayRemarks(&r.Log.Remarks)
	}

	say("Judged lists of up to %s %s, each made from earlier periods alone.\n%s",
		wording.People(r.Budget), trial.Span(), withinPeriod)
	_, err = os.Stdout.Write(table.CSV(rows))
	return err
}

// parseProbability returns the chance of every row, or else the column that has each row's.
func (f *evaluateFlags) parseProbability() (chance float64, column string, err error) {
	chance, isNumber := parseShare(f.probability)
	switch {
	case isNumber && chance > 0 && chance < 1:
		return chance, "", nil
	case !isNumber && f.probability != "":
		return 0, f.probability, nil
	}
	return 0, "", fault.Inputf("--probability is %q; it must be above 0 and below 1, "+
		"as a certain choice cannot show what the other would have brought", f.probability)
}

func (f *evaluateFlags) distinctPolicies() []string {
	if f.policies == nil {
		return []string{replay.ModelFreePolicy}
	}
	var distinct []string
	for _, policy := range f.policies {
		if !slices.Contains(distinct, policy) {
			distinct = append(distinct, policy)
		}
	}
	return distinct
}
