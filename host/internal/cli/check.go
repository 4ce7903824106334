package cli

import (
	"context"
	"os"
	"time"

	"github.com/kballard/go-shellquote"
	"github.com/spf13/cobra"

	"cobrah/host/internal/authoring/check"
	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/fault"
)

func checkCommand() *cobra.Command {
	var with []string
	var file string
	suite := check.Suite{Out: os.Stdout}
	cmd := &cobra.Command{
		Use: "check -- COMMAND...", Short: "Test that a policy or environment plugin keeps to the protocol",
		Example: "  cobrah check -- python3 policy.py\n  cobrah check --with ties=first cucb", Args: cobra.MinimumNArgs(1),
		RunE: withLauncher(func(ctx context.Context, launcher *launch.Launcher, args []string) (err error) {
			text := args[0]
			if _, err := os.Stat(text); err != nil || len(args) > 1 {
				text = shellquote.Join(args...)
			}
			if suite.Entry, err = pluginEntry("the command", text); err != nil {
				return err
			}
			if suite.Entry.With, err = settings(with); err != nil {
				return err
			}
			if suite.Timeout <= 0 {
				return fault.Inputf("--timeout must be above 0")
			}
			if file != "" {
				if suite.Experiment, err = experiment.Load(file); err != nil {
					return err
				}
			}
			suite.Launcher = launcher
			return suite.Run(ctx)
		}),
	}
	cmd.Flags().SetInterspersed(false)
	cmd.Flags().StringArrayVar(&with, "with", nil, "set an option of the plugin, as `KEY=VALUE`")
	cmd.Flags().DurationVar(&suite.Timeout, "timeout", 10*time.Second, "the limit on one round's decision")
	cmd.Flags().StringVar(&file, "experiment", "", "try a policy on the environments of this `FILE`, in place of the bundled ones")
	return cmd
}
