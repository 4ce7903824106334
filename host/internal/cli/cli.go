// Package cli is the commands of cobrah.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/fault"
	"cobrah/internal/wire"
	"cobrah/sdk"
)

// The exit statuses.
const (
	statusDone       = 0
	statusFailed     = 1 // a run or a check failed, or the command was interrupted
	statusWrongInput = 2
)

// Main runs the command line and returns the exit status.
func Main() int {
	// Started by a plugin, the host inherits the variable by which the SDK takes standard output away.
	os.Stdout = wire.Stdout

	root := rootCommand()
	var answerPath atomic.Pointer[string] // set while the command parses its flags
	root.PersistentFlags().Func("answer", "write how the command ended in `FILE`, as JSON", func(path string) error {
		path, err := filepath.Abs(path) // as trace may go to another folder
		answerPath.Store(&path)
		return err
	})
	reply := &answer{}
	ctx := context.WithValue(context.Background(), answerKey{}, reply)
	err := untilInterrupted(ctx, func(ctx context.Context) error { return execute(ctx, root) })

	status := statusOf(err)
	if err != nil {
		say("cobrah: %v", err)
	}
	if path := answerPath.Load(); path != nil {
		if err := reply.write(*path, status, err); err != nil {
			say("cobrah: --answer: %v", err)
			return max(status, statusOf(err))
		}
	}
	return status
}

func statusOf(err error) int {
	switch {
	case err == nil:
		return statusDone
	case fault.IsInput(err):
		return statusWrongInput
	}
	return statusFailed
}

// execute runs the command that the arguments name. An error from before the command starts is wrong input.
func execute(ctx context.Context, root *cobra.Command) error {
	started := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := cmd.ValidateRequiredFlags()
		started = err == nil
		return err
	}
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil || started {
		return err
	}
	if cmd == root {
		err = suggestCommand(root, err)
	}
	return fault.Inputf("%w\nSee `%s --help`.", err, cmd.CommandPath())
}

// rootCommand groups the commands as host/internal groups their packages.
func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           "cobrah",
		Short:         "Compare policies that share a scarce resource among people who tire of it and recover",
		Example:       "  cobrah run quick\n  cobrah new policy mine --lang python",
		Version:       sdk.Version,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(suggestFlag)
	cobra.EnableCommandSorting = false
	addGroup(root, "Run experiments:", runCommand(), submitCommand(), mergeCommand(), packCommand(), schemaCommand())
	addGroup(root, "Report on results:", reportCommand(), exportCommand(), traceCommand())
	addGroup(root, "Work with your own cohort:", recommendCommand(), evaluateCommand(), fitCommand(), indicesCommand())
	addGroup(root, "Find and serve plugins:", listCommand(), serveCommand(), bridgeCommand())
	addGroup(root, "Write a plugin:", newCommand(), checkCommand())
	return root
}

func addGroup(root *cobra.Command, title string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: title, Title: title})
	for _, cmd := range commands {
		cmd.GroupID = title
		root.AddCommand(cmd)
	}
}

// suggestFlag adds to the error for an unknown flag the flag that is near it, or else the command's flags.
func suggestFlag(cmd *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	}
	var names, flags []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		names = append(names, f.Name)
		flags = append(flags, "--"+f.Name)
	})
	if meant, found := fault.Nearest(unknown.GetSpecifiedName(), names); found {
		return fmt.Errorf("%w; did you mean --%s?", err, meant)
	}
	return fmt.Errorf("%w %s", err, fault.Known(flags))
}

// suggestCommand rewords cobra's error for an unknown command, which has no type of its own.
// cobra would suggest any command within two edits, such as fit for foo.
func suggestCommand(root *cobra.Command, err error) error {
	var typed string
	if _, scanErr := fmt.Sscanf(err.Error(), "unknown command %q", &typed); scanErr != nil {
		return err
	}
	var names []string
	for _, cmd := range root.Commands() {
		if cmd.IsAvailableCommand() {
			names = append(names, cmd.Name())
		}
	}
	return errors.New(fault.Unknown("command", typed, names))
}

// say prints a message for the user, which is no part of the results.
func say(format string, args ...any) { fmt.Fprintf(os.Stderr, format+"\n", args...) }

func sayNotes(notes []string) {
	for _, note := range notes {
		say("note: %s", note)
	}
}

// pluginCommand is the body of a command that starts plugins.
type pluginCommand func(ctx context.Context, launcher *launch.Launcher, args []string) error

// withLauncher gives a command the means to start plugins, and clears up after it.
func withLauncher(run pluginCommand) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		launcher, err := launch.New()
		if err != nil {
			return err
		}
		defer launcher.Close()
		return run(cmd.Context(), launcher, args)
	}
}

var errInterrupted = errors.New("interrupted; any runs that finished are saved")

// windDown is how long an interrupted command has to return. A command that watches its context needs a small part
// of that time. A command that does not, as while it reads standard input or draws a report, is abandoned.
// That is safe, because files are written whole or not at all, and no plugin outlives the host.
const windDown = time.Second

// untilInterrupted runs a command with a context that Ctrl-C or SIGTERM ends.
func untilInterrupted(ctx context.Context, command func(context.Context) error) error {
	ctx, stopListening := signal.NotifyContext(ctx, os.Interrupt, syscall.SIGTERM)
	defer stopListening()
	ended := make(chan error, 1)
	go func() { ended <- command(ctx) }()

	var err error
	select {
	case err = <-ended:
	case <-ctx.Done():
		stopListening() // a second Ctrl-C ends the host at once
		select {
		case err = <-ended:
		case <-time.After(windDown):
			return errInterrupted
		}
	}
	if err != nil && ctx.Err() != nil {
		return errInterrupted
	}
	return err
}
