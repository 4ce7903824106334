package cli

import (
	"context"
	"os"

	"github.com/spf13/cobra"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/host/internal/reporting/report"
	"cobrah/internal/machine"
)

func reportCommand() *cobra.Command {
	var measuresFile string
	cmd := &cobra.Command{
		Use:     "report DIR",
		Short:   "Rebuild the summary and report from a results folder alone",
		Example: "  cobrah report results/quick\n  cobrah report results/theirs --measures measures.yaml",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return rebuildReport(cmd.Context(), args[0], measuresFile)
		},
	}
	cmd.Flags().StringVar(&measuresFile, "measures", "",
		"take the keys measures and rank_by from the YAML `FILE`, in place of the experiment's")
	return cmd
}

func rebuildReport(ctx context.Context, dir, measuresFile string) error {
	if _, err := openResults(dir); err != nil { // claiming would take an empty folder too
		return err
	}
	folder, err := results.Claim(dir)
	if err != nil {
		return err
	}
	defer folder.Close()
	if measuresFile != "" {
		set, notes, err := experiment.LoadMeasures(measuresFile, folder.Manifest.Set)
		if err != nil {
			return err
		}
		sayNotes(notes)
		if err := analysis.CheckSources(folder, set); err != nil {
			return err
		}
		folder.UseMeasures(set)
		if err := analysis.CheckPacked(folder.Manifest); err != nil {
			return err
		}
	}
	_, err = writeReport(ctx, folder, machine.Cores())
	return err
}

// openResults opens a folder for reading, with the measures of its report. It says so if newer results in the folder
// are unfinished.
func openResults(dir string) (*results.Folder, error) {
	folder, err := results.Open(dir)
	if err != nil {
		return nil, err
	}
	folder.UseMeasuresOfReport()
	if folder.Unfinished() {
		say("note: these are the last finished results in %s; a later run there has not finished", dir)
	}
	return folder, nil
}

func exportCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "export DIR",
		Short: "Print each finished run's rewards and choices, round by round, as CSV",
		Args:  cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			folder, err := openResults(args[0])
			if err != nil {
				return err
			}
			if folder.Manifest.Packed != "" {
				say("note: the rows from packs are left out, as a pack has no rounds")
			}
			return report.Export(folder, os.Stdout)
		},
	}
}
