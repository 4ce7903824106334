package cli

import (
	"os"

	"github.com/spf13/cobra"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/report"
	"cobrah/internal/cores"
	"cobrah/internal/fault"
)

func reportCommand() *cobra.Command {
	return &cobra.Command{
		Use: "report DIR", Short: "Rebuild the summary and report from a results folder alone", Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if _, err := results.Open(args[0]); err != nil {
				return err
			}
			folder, err := results.Claim(args[0])
			if err != nil {
				return err
			}
			defer folder.Close()
			_, err = writeReport(cmd.Context(), folder, cores.Available())
			return err
		},
	}
}

func exportCommand() *cobra.Command {
	return &cobra.Command{
		Use: "export DIR", Short: "Print each finished run's rewards and choices, round by round, as CSV", Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			folder, err := results.Open(args[0])
			if err != nil {
				return err
			}
			return report.Export(folder, os.Stdout)
		},
	}
}

func mergeCommand() *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use: "merge DIR... --out DIR", Short: "Join the shards of an experiment, and write its summary and report", Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			shards, err := results.OpenShards(args)
			if err != nil {
				return err
			}
			for _, dir := range args {
				if sameFile(dir, out) {
					return fault.Inputf("--out is %s, which is one of the shards; name a folder of its own", out)
				}
			}
			folder, err := results.Claim(out)
			if err != nil {
				return err
			}
			defer folder.Close()
			if err := folder.Merge(shards); err != nil {
				return err
			}
			return conclude(cmd.Context(), folder, cores.Available())
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "the results folder to write, `DIR`")
	_ = cmd.MarkFlagRequired("out")
	return cmd
}

func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}
