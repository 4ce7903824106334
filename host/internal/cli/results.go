package cli

import (
	"context"
	"os"

	"github.com/spf13/cobra"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/report"
	"cobrah/internal/machine"
)

func reportCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "report DIR",
		Short: "Rebuild the summary and report from a results folder alone",
		Args:  cobra.ExactArgs(1),
		RunE:  func(cmd *cobra.Command, args []string) error { return rebuildReport(cmd.Context(), args[0]) },
	}
}

func rebuildReport(ctx context.Context, dir string) error {
	if _, err := openResults(dir); err != nil { // claiming would take an empty folder too
		return err
	}
	folder, err := results.Claim(dir)
	if err != nil {
		return err
	}
	defer folder.Close()
	_, err = writeReport(ctx, folder, machine.Cores())
	return err
}

// openResults opens a folder for reading, and says so if newer results in it are unfinished.
func openResults(dir string) (*results.Folder, error) {
	folder, err := results.Open(dir)
	if err == nil && folder.Unfinished() {
		say("note: these are the last finished results in %s; a later run there has not finished", dir)
	}
	return folder, err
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
			return report.Export(folder, os.Stdout)
		},
	}
}
