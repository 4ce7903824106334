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
	"cobrah/internal/limit"
)

type checkFlags struct {
	with        []string
	timeout     time.Duration
	experiment  string
	trainRounds int
}

func checkCommand() *cobra.Command {
	flags := &checkFlags{}
	cmd := &cobra.Command{
		Use:     "check -- COMMAND...",
		Short:   "Test that a policy or environment plugin keeps to the protocol",
		Example: "  cobrah check -- python3 policy.py\n  cobrah check --with ties=first cucb",
		Args:    cobra.MinimumNArgs(1),
		RunE:    withLauncher(flags.check),
	}
	cmd.Flags().SetInterspersed(false) // flags after the command's first word are the command's own
	cmd.Flags().StringArrayVar(&flags.with, "with", nil, "set an option of the plugin, as `KEY=VALUE`")
	cmd.Flags().DurationVar(&flags.timeout, "timeout", 10*time.Second, "the limit on one round's decision")
	cmd.Flags().StringVar(&flags.experiment, "experiment", "",
		"try a policy on the environments of this `FILE`, in place of the bundled ones")
	cmd.Flags().IntVar(&flags.trainRounds, "train-rounds", check.TrainingRounds,
		"the most rounds of each training, for a policy that trains")
	return cmd
}

func (f *checkFlags) check(ctx context.Context, launcher *launch.Launcher, args []string) error {
	entry, err := pluginEntry("the command", commandToCheck(args))
	if err != nil {
		return err
	}
	entry.With, err = settings(f.with)
	if err != nil {
		return err
	}
	if f.timeout <= 0 {
		return fault.Inputf("--timeout must be above 0")
	}
	if f.trainRounds < 1 || f.trainRounds > limit.TrainingRounds {
		return fault.Inputf("--train-rounds must be from 1 to %d", limit.TrainingRounds)
	}

	suite := check.Suite{Launcher: launcher, Entry: entry, Timeout: f.timeout, TrainRounds: f.trainRounds, Out: os.Stdout}
	if f.experiment != "" {
		suite.Experiment, err = experiment.Load(f.experiment)
		if err != nil {
			return err
		}
	}
	return suite.Run(ctx)
}

// commandToCheck joins the words as a shell would need them, but leaves a lone file's path as it is.
func commandToCheck(words []string) string {
	if len(words) == 1 {
		if _, err := os.Stat(words[0]); err == nil {
			return words[0]
		}
	}
	return shellquote.Join(words...)
}
