// Package cli is the commands of cobrah.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/fault"
	"cobrah/sdk"
)

// Main runs the command line and returns the exit status: 0 done, 1 a run or a
// check failed, 2 wrong input.
func Main() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the host at once
	started := false
	root := &cobra.Command{
		Use:     "cobrah",
		Short:   "Compare policies that share a scarce resource among people who tire of it and recover",
		Example: "  cobrah run quick\n  cobrah new policy mine --lang python",
		Version: sdk.Version, SilenceErrors: true, SilenceUsage: true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			err := cmd.ValidateRequiredFlags()
			started = err == nil
			return err
		},
	}
	root.SetFlagErrorFunc(suggestFlag)
	cobra.EnableCommandSorting = false
	addCommands(root)
	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case ctx.Err() != nil:
		say("cobrah: interrupted; any runs that finished are saved")
		return 1
	case !started:
		say("cobrah: %v\nSee `%s --help`.", err, cmd.CommandPath())
		return 2
	}
	if say("cobrah: %v", err); fault.IsInput(err) {
		return 2
	}
	return 1
}

// addCommands groups the commands as host/internal groups their packages.
func addCommands(root *cobra.Command) {
	for _, job := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"Run experiments:", []*cobra.Command{runCommand(), submitCommand(), mergeCommand(), schemaCommand()}},
		{"Report on results:", []*cobra.Command{reportCommand(), exportCommand(), traceCommand()}},
		{"Work with your own cohort:", []*cobra.Command{recommendCommand(), evaluateCommand(), fitCommand(), indicesCommand()}},
		{"Find and serve plugins:", []*cobra.Command{listCommand(), serveCommand(), bridgeCommand()}},
		{"Write a plugin:", []*cobra.Command{newCommand(), checkCommand()}},
	} {
		root.AddGroup(&cobra.Group{ID: job.title, Title: job.title})
		for _, cmd := range job.commands {
			cmd.GroupID = job.title
			root.AddCommand(cmd)
		}
	}
}

func suggestFlag(cmd *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	}
	var names []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
	return fmt.Errorf("%w; did you mean --%s?", err, fault.Nearest(unknown.GetSpecifiedName(), names))
}

// say prints a message for the user, which is no part of the results.
func say(format string, args ...any) { fmt.Fprintf(os.Stderr, format+"\n", args...) }

func sayNotes(notes []string) {
	for _, note := range notes {
		say("note: %s", note)
	}
}

// withLauncher gives a command the means to start plugins, and clears up after it.
func withLauncher(run func(ctx context.Context, launcher *launch.Launcher, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		launcher, err := launch.New()
		if err != nil {
			return err
		}
		defer launcher.Close()
		return run(cmd.Context(), launcher, args)
	}
}
