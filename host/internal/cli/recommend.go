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
	"cobrah/internal/table"
)

type recommendFlags struct {
	replayFlags
	log, policy, out string
	all              bool
}

func recommendCommand() *cobra.Command {
	var f recommendFlags
	cmd := &cobra.Command{
		Use: "recommend --arms ARMS --log LOG --budget C", Short: "Print whom a policy would play in the round after a log", Args: cobra.NoArgs,
		Example: "  cobrah recommend --arms arms.csv --log visits.csv --period week --budget 5",
		RunE:    withLauncher(f.run),
	}
	f.register(cmd)
	cmd.Flags().StringVar(&f.log, "log", "", "the rounds so far, `LOG`, or - for standard input")
	cmd.Flags().StringVar(&f.policy, "policy", "", "an installed policy or a command, `NAME` (default cobrah-ff for an enrollment log, else cobrah-sb)")
	cmd.Flags().BoolVar(&f.all, "all", false, "print everyone who is there, not only those selected")
	cmd.Flags().StringVar(&f.out, "out", "", "write the list to `FILE`: a workbook if it ends in .xlsx, and else CSV")
	_ = cmd.MarkFlagRequired("log")
	_ = cmd.MarkFlagRequired("arms")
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
	policy := "cobrah-sb"
	if r.Feedback == history.Enrollment {
		policy = "cobrah-ff"
	}
	var list *recommend.List
	if err := f.ask(r, cmp.Or(f.policy, policy), func(r replay.Replay, printed *launch.Log) (err error) {
		list, err = recommend.Ask(ctx, r, budget, launcher, printed)
		return err
	}); err != nil {
		return err
	}
	say("The list is for %s: %s.", r.Log.Phrase(r.Log.Rounds+1), history.People(list.Chosen))
	if f.out == "" {
		_, err = os.Stdout.Write(table.CSV(list.Rows(f.all)))
	} else if err = recommend.WriteFile(f.out, list.Rows(f.all)); err == nil {
		say("Wrote %s", f.out)
	}
	return err
}
