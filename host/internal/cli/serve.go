package cli

import (
	"context"
	"fmt"
	"maps"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"cobrah/host/internal/authoring/bridge"
	"cobrah/host/internal/authoring/gympipe"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/loader"
	"cobrah/host/internal/plugins/session"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
)

func serveCommand() *cobra.Command {
	names := slices.Sorted(maps.Keys(loader.Bundled()))
	var pipe, isCommand bool
	cmd := &cobra.Command{
		Use:   "serve ENVIRONMENT",
		Short: "Serve a bundled environment as a plugin, for an experiment's `command`",
		Args: func(cmd *cobra.Command, args []string) error {
			if pipe && isCommand {
				return cobra.MinimumNArgs(1)(cmd, args)
			}
			return cobra.ExactArgs(1)(cmd, args)
		},
		ValidArgs: names,
		RunE: func(cmd *cobra.Command, args []string) error {
			if pipe {
				return serveGym(cmd.Context(), args, isCommand)
			}
			plugin, known := loader.Bundled()[args[0]]
			if !known {
				return fault.Inputf("%s", fault.Unknown("environment", args[0], names))
			}
			plugin.Serve()
			return nil
		},
	}
	cmd.Flags().BoolVar(&pipe, "pipe", false, "serve the Python SDK's cobrah.gym")
	cmd.Flags().BoolVar(&isCommand, "command", false, "with --pipe: the arguments are a plugin's command")
	_ = cmd.Flags().MarkHidden("pipe")
	_ = cmd.Flags().MarkHidden("command")
	return cmd
}

// serveGym serves cobrah.gym the environment that the arguments name, or that they start.
func serveGym(ctx context.Context, args []string, isCommand bool) error {
	entry := spec.Entry{Place: fault.Place{File: "gym.Env"}, Dir: "."}
	if isCommand {
		entry.Command = args
	} else {
		entry.Use = args[0]
	}
	if bundled, isBundled := loader.Bundled()[entry.Use]; isBundled {
		return gympipe.Serve(session.Bundled(ctx, bundled.InProcess()), &launch.Log{}, os.Stdin, os.Stdout)
	}

	err := servePluginToGym(ctx, entry)
	if err != nil {
		_ = gympipe.WriteError(os.Stdout, err)
	}
	return err
}

func servePluginToGym(ctx context.Context, entry spec.Entry) error {
	launcher, err := launch.New()
	if err != nil {
		return err
	}
	defer launcher.Close()

	const noRounds = 0 // so only the limit on starting applies
	found, err := loader.Find(launcher, loader.EnvironmentRole, entry, noRounds)
	if err != nil {
		return err
	}
	log := &launch.Log{}
	process, err := found.Launch(ctx, log)
	if err != nil {
		return session.WithLog(err, log)
	}
	defer process.Kill()
	environment := session.NewEnvironment(ctx, process, session.Forever) // the client can interrupt
	return gympipe.Serve(environment, log, os.Stdin, os.Stdout)
}

func bridgeCommand() *cobra.Command {
	var isEnvironment bool
	cmd := &cobra.Command{
		Use:   "bridge -- COMMAND...",
		Short: "Serve as a plugin any program that reads and writes lines of JSON",
		Args:  cobra.MinimumNArgs(1),
		Example: "  cobrah check -- cobrah bridge -- Rscript policy.R\n" +
			"  cobrah check -- cobrah bridge --environment -- ./simulator",
		RunE: func(_ *cobra.Command, args []string) error {
			serve := bridge.ServePolicy
			if isEnvironment {
				serve = bridge.ServeEnvironment
			}
			if err := serve(args, os.Stderr); err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			return nil
		},
	}
	cmd.Flags().SetInterspersed(false)
	cmd.Flags().BoolVar(&isEnvironment, "environment", false, "the program is an environment, and not a policy")
	cmd.Flags().String("listen", "", "wait on the socket `PATH` for hosts to attach") // serve.Plugin reads it
	return cmd
}
