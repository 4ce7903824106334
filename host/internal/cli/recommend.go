package cli

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"cobrah/host/internal/cohort/column"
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
	per              string
	sheet            recommend.Sheet
	all              bool
	explore          float64
}

func recommendCommand() *cobra.Command {
	var f recommendFlags
	cmd := &cobra.Command{
		Use:   "recommend --log LOG --budget C",
		Short: "Print whom a policy would play in the round after a log",
		Example: "  cobrah recommend --log visits.csv --period week --budget 5\n" +
			"  cobrah recommend --log calls.csv --period week --roster roster.csv --per worker --budget 3\n" +
			"  cobrah recommend --log contacts.csv --costs text=1,call=4 --budget 60\n" +
			"  cobrah recommend --log visits.csv --period week --budget 5 --explore 0.2 --all\n" +
			"  cobrah recommend --log sheets --budget 20 --explore 0.3 --sheet sheets/week-07.xlsx",
		Args: cobra.NoArgs,
		RunE: withLauncher(f.run),
	}
	f.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.log, "log", "", "the rounds so far, `LOG`: a file, a folder of sheets, or - for standard input")
	flags.StringVar(&f.policy, "policy", "", "an installed policy or a command, `NAME` "+
		"(default adaptive; with --arms, whittle for Markov arms, cobrah-ff for an enrollment log, else cobrah-sb)")
	flags.StringVar(&f.per, "per", "",
		"give each value of this `COLUMN` of the roster or the log, such as worker, a budget of its own")
	flags.BoolVar(&f.all, "all", false, "print everyone who is there, not only those selected")
	flags.StringVar(&f.out, "out", "", "write the list to `FILE`: as CSV, or as its ending .xlsx, .tsv or .gz says")
	flags.StringVar(&f.sheet.Path, "sheet", "",
		"write the coming period's rows of the log to a new `FILE`, for staff to fill in")
	flags.Var((*share)(&f.explore), "explore",
		"draw this `SHARE` of the list at random, and print each person's probability for cobrah evaluate")
	_ = cmd.MarkFlagRequired("log")
	_ = cmd.MarkFlagRequired("budget")
	groupFlags(cmd, append([]flagGroup{
		{"Make the list", "log budget per policy"},
		{"Hand it out", "out all sheet explore"},
	}, replayGroups...))
	return cmd
}

func (f *recommendFlags) run(ctx context.Context, launcher *launch.Launcher, _ []string) error {
	if err := f.parse(); err != nil {
		return err
	}
	if f.per != "" {
		if err := recommend.CheckColumn(f.per, f.format.Kinds); err != nil {
			return err
		}
		f.alsoRead(column.PerFlag, f.per)
	}
	if f.writesFile() {
		if err := recommend.CheckFile(f.out, f.per, f.format.Kinds); err != nil {
			return err
		}
	}
	if err := f.checkSheetPath(); err != nil {
		return err
	}
	budget, err := f.parseBudget()
	if err != nil {
		return err
	}
	r, err := f.open(f.log)
	if err != nil {
		return err
	}
	if f.sheet.Path != "" {
		if err := f.sheet.CheckLog(r.Log); err != nil {
			return err
		}
	}

	policy := f.policy
	if policy == "" {
		policy = recommend.DefaultPolicy(r)
	}
	if policy == replay.ModelFreePolicy {
		recommend.NoteUnusedColumns(r.Log)
	}
	request := recommend.Request{Budget: budget, Per: strings.TrimSpace(f.per), Explore: f.explore, ArmsPath: f.arms}
	var list *recommend.List
	err = f.ask(r, policy, func(r replay.Replay, printed *launch.Log) (err error) {
		list, err = recommend.Ask(ctx, r, request, launcher, printed)
		return err
	})
	if err != nil {
		return err
	}

	say("The list is for %s: %s.", r.Log.Phrase(r.Log.Rounds+1), list.Size())
	if list.ScoreMeaning != "" {
		say("%s", list.ScoreMeaning)
	}
	if f.sheet.Path != "" {
		if err := f.writeSheet(r, list); err != nil {
			return err
		}
	} else if f.explore > 0 && !f.all {
		say("note: the log needs the probability of those who are not listed too; " +
			"the same command with --all prints it")
	}
	return f.write(list.Rows(f.all))
}

func (f *recommendFlags) checkSheetPath() error {
	if f.sheet.Path == "" {
		return nil
	}
	sheet, _ := filepath.Abs(f.sheet.Path)
	if out, _ := filepath.Abs(f.out); out == sheet {
		return fault.Inputf("--sheet is %s, and so is the list's file; name two files", f.sheet.Path)
	}
	return f.sheet.CheckPath()
}

func (f *recommendFlags) writeSheet(r replay.Replay, list *recommend.List) error {
	f.sheet.Words = f.format.Values.Words
	if err := f.sheet.Write(r, list); err != nil {
		return err
	}
	say("Wrote %s. Contact those whom its column %s names, and fill in %s and %s for everyone.",
		f.sheet.Path, history.DrawnColumn, r.Log.Columns.Played, r.Log.Columns.Outcome)
	if f.explore == 0 {
		say("note: nothing on this sheet was left to chance, so it cannot judge a list; for that, give --explore 0.2")
	}
	return nil
}

func (f *recommendFlags) writesFile() bool { return f.out != "" && f.out != "-" }

func (f *recommendFlags) write(rows [][]string) error {
	if !f.writesFile() {
		_, err := os.Stdout.Write(table.CSV(rows))
		return err
	}
	if err := table.Write(f.out, rows); err != nil {
		return err
	}
	say("Wrote %s", f.out)
	return nil
}
