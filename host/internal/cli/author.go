package cli

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/kballard/go-shellquote"
	"github.com/spf13/cobra"

	"cobrah/host/internal/check"
	"cobrah/host/internal/experiment"
	"cobrah/host/internal/launch"
	"cobrah/host/internal/plan"
	"cobrah/host/internal/scaffold"
	"cobrah/host/internal/schema"
	"cobrah/internal/fault"
)

func newCommand() *cobra.Command {
	kinds, language := []string{"policy", "environment"}, "go"
	cmd := &cobra.Command{
		Use: "new policy|environment DIR", Short: "Write a working plugin, with its SDK, a test and an experiment",
		Args: cobra.ExactArgs(2), ValidArgs: kinds,
		RunE: withLauncher(func(ctx context.Context, launcher *launch.Launcher, args []string) error {
			kind, dir := args[0], args[1]
			if !slices.Contains(kinds, kind) {
				return fault.Inputf("%s", fault.Unknown("kind of plugin", kind, kinds))
			}
			project := scaffold.Project{Kind: kind, Language: language, Dir: dir, Taken: plan.Names(kind), Schema: schema.Make(ctx, launcher)}
			if err := project.Write(); err != nil {
				return err
			}
			in := func(name string) string { return shellquote.Join(filepath.Join(dir, name)) }
			say("Wrote a %s %s in %s. Next:\n\n  make -C %[4]s\n  %[5]s check -- %[6]s\n  %[5]s run %[7]s",
				language, kind, dir, in(""), shellquote.Join(os.Args[0]), in("plugin"), in("experiment.yaml"))
			return nil
		}),
	}
	choiceFlag(cmd, &language, "lang", "the language; node is for policies only", "go", "python", "node")
	return cmd
}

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

func schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use: "schema", Short: "Print a JSON Schema of experiment files, with the installed plugins' options", Args: cobra.NoArgs,
		RunE: withLauncher(func(ctx context.Context, launcher *launch.Launcher, _ []string) error {
			_, err := os.Stdout.Write(schema.Make(ctx, launcher))
			return cmp.Or(ctx.Err(), err)
		}),
	}
}
