package cli

import (
	"cmp"
	"os"

	"github.com/spf13/cobra"

	"cobrah/host/internal/cohort/fit"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/progress"
	"cobrah/internal/table"
)

func fitCommand() *cobra.Command {
	var flags logFlags
	var out string
	var asJSON bool
	settings := fit.Settings{Model: "rogue", Method: "pooled"}
	cmd := &cobra.Command{
		Use: "fit LOG --out ARMS", Short: "Fit arms to a log, for run and recommend to use", Args: cobra.ExactArgs(1),
		Example: "  cobrah fit visits.csv --period week --out arms.csv\n  cobrah fit visits.csv --period week --model markov --out chains.csv",
		RunE: func(cmd *cobra.Command, args []string) error {
			if sameFile(out, args[0]) {
				return fault.Inputf("--out is %s, which is the log itself; name a file for the arms", out)
			}
			if settings.Model == "markov" {
				if settings.Method == "grid" || flags.feedback == string(history.SemiBandit) {
					return fault.Inputf("--model markov shares strength across people and counts every outcome; it takes neither --method grid nor --feedback semi-bandit")
				}
				flags.feedback = string(history.Full)
			}
			target, err := table.OpenTarget(out, flags.Encoding, settings.Kind())
			if err != nil {
				return err
			}
			log, feedback, err := flags.read(args[0])
			if err != nil {
				return err
			}
			if err := log.RequireRows(); err != nil {
				return err
			}
			const units = 1 << 40
			meter := &progress.Meter{Label: "fitting"}
			meter.Start(units - units>>12) // room for the shares' rounding
			settings.Feedback = feedback
			result, err := fit.Fit(cmd.Context(), log, settings, func(share float64) { meter.Add(int(share * units)) })
			if meter.Finish(); err != nil {
				return err
			}
			note, err := target.Write(result.Table())
			if err != nil {
				return err
			} else if note != "" {
				say("note: %s", note)
			}
			text := result.Text()
			if asJSON {
				text, err = result.JSON()
			}
			_, writeErr := os.Stdout.Write(text)
			say("Wrote %s", out)
			return cmp.Or(err, writeErr)
		},
	}
	flags.register(cmd)
	cmd.Flags().StringVar(&out, "out", "", "the arms file to write, `ARMS`: as CSV, or as its ending .xlsx, .tsv or .gz says")
	choiceFlag(cmd, &settings.Model, "model", "the paper's arms, or Markov arms with two states", "rogue", "markov")
	choiceFlag(cmd, &settings.Method, "method", "share strength across people, or search the paper's grid for each", "pooled", "grid")
	cmd.Flags().IntVar(&settings.Holdout, "holdout", 0, "keep back the last `N` periods, and report the log-loss on them")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the fit's figures as JSON")
	_ = cmd.MarkFlagRequired("out")
	return cmd
}
