package cli

import (
	"context"
	"os"

	"github.com/spf13/cobra"

	"cobrah/host/internal/cohort/fit"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/progress"
	"cobrah/internal/table"
)

type fitFlags struct {
	logFlags
	settings fit.Settings
	out      string
	asJSON   bool
}

func fitCommand() *cobra.Command {
	f := fitFlags{settings: fit.Settings{Model: "rogue", Method: "pooled"}}
	cmd := &cobra.Command{
		Use:   "fit LOG --out ARMS",
		Short: "Fit arms to a log, for run and recommend to use",
		Example: "  cobrah fit visits.csv --period week --out arms.csv\n" +
			"  cobrah fit visits.csv --period week --model markov --out chains.csv",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd.Context(), args[0]) },
	}
	f.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.out, "out", "",
		"the arms file to write, `ARMS`: as CSV, or as its ending .xlsx, .tsv or .gz says")
	choiceFlag(cmd, &f.settings.Model, "model", "the paper's arms, or Markov arms with two states", "rogue", "markov")
	choiceFlag(cmd, &f.settings.Method, "method", "share strength across people, or search the paper's grid for each",
		"pooled", "grid")
	flags.IntVar(&f.settings.Holdout, "holdout", 0, "keep back the last `N` periods, and report the log-loss on them")
	flags.BoolVar(&f.asJSON, "json", false, "print the fit's figures as JSON")
	_ = cmd.MarkFlagRequired("out")
	groupFlags(cmd, []flagGroup{
		{"Fit the arms", "out model method holdout json"},
		{"Say what the log's cells mean", "roster columns values feedback combine encoding"},
		periodGroup,
	})
	return cmd
}

func (f *fitFlags) run(ctx context.Context, logPath string) error {
	if sameFile(f.out, logPath) {
		return fault.Inputf("--out is %s, which is the log itself; name a file for the arms", f.out)
	}
	if f.settings.Model == "markov" {
		if f.settings.Method == "grid" || f.feedback == string(history.SemiBandit) {
			return fault.Inputf("--model markov shares strength across people and counts every outcome; " +
				"it takes neither --method grid nor --feedback semi-bandit")
		}
		if f.feedback != string(history.Once) {
			f.feedback = string(history.Full)
		}
	}

	if err := f.parse(); err != nil {
		return err
	}

	// The target is opened first, so that a file which cannot be replaced costs no fit.
	target, err := table.OpenTarget(f.out, f.format.Encoding, f.settings.Kind())
	if err != nil {
		return err
	}
	log, feedback, err := f.read(logPath)
	if err != nil {
		return err
	}
	if err := log.RequireRows(); err != nil {
		return err
	}

	f.settings.Feedback = feedback
	result, err := fitWithMeter(ctx, log, f.settings)
	if err != nil {
		return err
	}
	note, err := target.Write(result.Table())
	if err != nil {
		return err
	}
	if note != "" {
		say("note: %s", note)
	}

	err = f.print(result)
	say("Wrote %s", f.out)
	return err
}

// fitWithMeter shows a fit's progress. The meter counts whole units, so a share of the work is scaled
// to many, and its end is set a little short of them to leave room for their rounding.
func fitWithMeter(ctx context.Context, log *history.Log, settings fit.Settings) (*fit.Result, error) {
	const units = 1 << 40
	const roomForRounding = units >> 12
	meter := &progress.Meter{Label: "fitting"}
	meter.Start(units - roomForRounding)
	defer meter.Finish()
	return fit.Fit(ctx, log, settings, func(share float64) { meter.Add(int(share * units)) })
}

func (f *fitFlags) print(result *fit.Result) (err error) {
	text := result.Text()
	if f.asJSON {
		text, err = result.JSON()
		if err != nil {
			return err
		}
	}
	_, err = os.Stdout.Write(text)
	return err
}
