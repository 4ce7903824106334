package cli

import (
	"cmp"
	"context"
	"os"

	"github.com/spf13/cobra"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/recommend"
	"cobrah/host/internal/cohort/replay"
	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/fault"
	"cobrah/internal/table"
)

type recommendFlags struct {
	replayFlags
	log, policy, out string
	all              bool
	explore          float64
}

func recommendCommand() *cobra.Command {
	var f recommendFlags
	cmd := &cobra.Command{
		Use: "recommend --log LOG --budget C", Short: "Print whom a policy would play in the round after a log", Args: cobra.NoArgs,
		Example: "  cobrah recommend --log visits.csv --period week --budget 5\n  cobrah recommend --log visits.csv --period week --budget 5 --explore 0.2 --all",
		RunE:    withLauncher(f.run),
	}
	f.register(cmd)
	cmd.Flags().StringVar(&f.log, "log", "", "the rounds so far, `LOG`, or - for standard input")
	cmd.Flags().StringVar(&f.policy, "policy", "", "an installed policy or a command, `NAME` (default adaptive; with --arms, cobrah-ff for an enrollment log and else cobrah-sb)")
	cmd.Flags().BoolVar(&f.all, "all", false, "print everyone who is there, not only those selected")
	cmd.Flags().StringVar(&f.out, "out", "", "write the list to `FILE`: as CSV, or as its ending .xlsx, .tsv or .gz says")
	cmd.Flags().Var((*share)(&f.explore), "explore", "draw this `SHARE` of the list at random, and print each person's probability for cobrah evaluate")
	_ = cmd.MarkFlagRequired("log")
	return cmd
}

func (f *recommendFlags) run(ctx context.Context, launcher *launch.Launcher, _ []string) error {
	if f.out == "-" {
		f.out = ""
	} else if f.out != "" {
		if err := recommend.CheckFile(f.out); err != nil {
			return err
		}
	}
	r, budget, err := f.open(f.log)
	if err != nil {
		return err
	}
	policy := f.choose(r)
	var list *recommend.List
	if err := f.ask(r, policy, func(r replay.Replay, printed *launch.Log) (err error) {
		list, err = recommend.Ask(ctx, r, budget, f.explore, launcher, printed)
		return err
	}); err != nil {
		return err
	}
	say("The list is for %s: %s.", r.Log.Phrase(r.Log.Rounds+1), history.People(list.Chosen))
	if policy == modelFree {
		say("A score is %s. It gives people who are little known the benefit of the doubt.", meanings[r.Feedback])
	}
	if f.explore > 0 && !f.all {
		say("note: the log needs the probability of those who are not listed too; the same command with --all prints it")
	}
	if f.out == "" {
		_, err = os.Stdout.Write(table.CSV(list.Rows(f.all)))
	} else if err = table.Write(f.out, list.Rows(f.all)); err == nil {
		say("Wrote %s", f.out)
	}
	return err
}

// modelFree is the policy that is asked where there are no arms.
const modelFree = "adaptive"

// meanings say what its score is.
var meanings = map[history.Feedback]string{
	history.Full:       "how many more successes the person is expected to have with a contact now than without, in this period and later ones",
	history.Enrollment: "how many more periods the person is expected to be enrolled with a visit now than without; it is -Inf for someone enrolled",
	history.SemiBandit: "the chance that a contact now succeeds, less what it costs the person's later contacts. The log cannot show what they would do without one",
}

// choose returns the policy to ask, and warns if the arms that it is told cannot describe the log.
func (f *recommendFlags) choose(r replay.Replay) string {
	if f.arms == "" || f.policy == modelFree {
		return cmp.Or(f.policy, modelFree)
	} else if r.Feedback == history.Enrollment {
		return cmp.Or(f.policy, "cobrah-ff")
	}
	if effect := r.Log.AtOnce(); effect != 0 {
		r.Log.Warnf(fault.Place{File: r.Log.Path}, "a contact seems to have an immediate effect: it changes the chance of success in its own period by %+.2g, which the arms in %s cannot express. "+
			"The list may favour people who need no help. Leave out --arms to rank by what a contact adds", effect, f.arms)
	}
	return cmp.Or(f.policy, "cobrah-sb")
}
