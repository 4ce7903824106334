package cli

import (
	"context"
	"math"
	"os"
	"slices"
	"strconv"
	"sync"

	"github.com/spf13/cobra"

	"cobrah/host/internal/cohort/evaluate"
	"cobrah/host/internal/cohort/fit"
	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/replay"
	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/fault"
	"cobrah/internal/formats/armsfile"
	"cobrah/internal/table"
)

type evaluateFlags struct {
	replayFlags
	probability string
	policies    []string
	after       int
}

func evaluateCommand() *cobra.Command {
	var f evaluateFlags
	cmd := &cobra.Command{
		Use: "evaluate LOG --probability P|COLUMN --budget C", Short: "Judge policies' lists on a log whose contacts were drawn at random", Args: cobra.ExactArgs(1),
		Long: "Judge policies' lists on a log whose contacts were drawn at random.\n\n" + withinPeriod,
		Example: "  cobrah evaluate trial.csv --probability 0.3 --budget 30\n" +
			"  cobrah evaluate visits.csv --probability probability --budget 10% --after 8 --policy adaptive --policy round-robin",
		RunE: withLauncher(f.run),
	}
	f.register(cmd)
	cmd.Flags().StringVar(&f.probability, "probability", "", "each row's chance of a contact, `P|COLUMN`: one number for all, or the column that has it")
	cmd.Flags().IntVar(&f.after, "after", 0, "judge the periods after the first `N`, from which policies only learn")
	cmd.Flags().StringArrayVar(&f.policies, "policy", nil, "an installed policy or a command, `NAME`; give it once for each (default "+modelFree+")")
	_ = cmd.MarkFlagRequired("probability")
	return cmd
}

const withinPeriod = "An effect is what a contact added to the chance of success within its own period, among those listed.\n" +
	"It says nothing of the long run, in which people may tire of contacts or build a habit."

func (f *evaluateFlags) run(ctx context.Context, launcher *launch.Launcher, args []string) error {
	chance, isNumber := parseShare(f.probability)
	if isNumber && !(chance > 0 && chance < 1) || f.probability == "" {
		return fault.Inputf("--probability is %q; it must be above 0 and below 1, as a certain choice cannot show what the other would have brought", f.probability)
	} else if !isNumber {
		f.Chance, chance = f.probability, 0
	}
	if f.OnlyRows = true; f.policies == nil {
		f.policies = []string{modelFree}
	}
	r, budget, err := f.open(args[0])
	if err != nil {
		return err
	}
	trial, err := evaluate.Open(r.Log, chance, f.after)
	if sayRemarks(&r.Log.Remarks); err != nil {
		return err
	}
	if r.Budget, err = budget.Of(len(r.People)); err != nil {
		return err
	}
	if r.Fit = sync.OnceValues(func() ([]armsfile.Row, error) { return f.fitEarly(ctx, r) }); f.arms != "" {
		say("warning: if %s was fitted to any period that is judged, the lists have seen the future. Without --arms, arms are fitted to the earlier periods alone", f.arms)
	}
	rows := [][]string{{"policy", "effect", "effect_ci", "ratio"}, effectRow("everyone", trial.Everyone(), 0)}
	for i, policy := range f.policies {
		if slices.Contains(f.policies[:i], policy) {
			continue
		}
		var effect evaluate.Effect
		if err := f.ask(r, policy, func(r replay.Replay, printed *launch.Log) (err error) {
			effect, err = trial.Judge(ctx, r, launcher, printed)
			return err
		}); err != nil {
			return err
		}
		rows = append(rows, effectRow(policy, effect, r.Budget*(r.Log.Rounds-f.after)))
	}
	say("Judged lists of up to %s %s, each made from earlier periods alone.\n%s", history.People(r.Budget), trial.Span(), withinPeriod)
	_, err = os.Stdout.Write(table.CSV(rows))
	return err
}

// fitEarly fits arms to the periods that are not judged.
func (f *evaluateFlags) fitEarly(ctx context.Context, r replay.Replay) ([]armsfile.Row, error) {
	if f.after == 0 {
		return nil, fault.Inputf("a policy needs arms; give --after N, and they are fitted to the first N periods, or give --arms")
	}
	result, err := fit.Fit(ctx, r.Log, fit.Settings{Feedback: r.Feedback, Holdout: r.Log.Rounds - f.after}, func(float64) {})
	if err != nil {
		return nil, err
	}
	r.Log.Notef("policies that need arms are told those fitted up to %s", r.Log.Phrase(f.after))
	return result.Cohort.Arms, nil
}

// effectRow also says what to beware of in it. places is how many the lists had room for.
func effectRow(name string, e evaluate.Effect, places int) []string {
	const enough = 10
	if 10*e.Listed < 9*places {
		say("note: %s filled %d of the %d places on its lists; its effect is among those", name, e.Listed, places)
	}
	if math.IsNaN(e.Added) {
		say("warning: %s has no effect to show, as its lists do not have outcomes both with a contact and without", name)
	} else if e.Support < enough {
		say("warning: the effect for %s rests on as little as %s of equal weight, so its interval is rough", name, history.People(int(math.Round(e.Support))))
	}
	row := []string{name}
	for _, value := range []float64{e.Added, e.Half, e.Ratio} {
		if row = append(row, ""); !math.IsNaN(value) && !math.IsInf(value, 0) {
			row[len(row)-1] = strconv.FormatFloat(value, 'f', 4, 64)
		}
	}
	return row
}
