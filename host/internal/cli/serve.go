package cli

import (
	"maps"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"cobrah/host/internal/authoring/bridge"
	"cobrah/host/internal/plugins/handle"
	"cobrah/internal/fault"
)

func serveCommand() *cobra.Command {
	names := slices.Sorted(maps.Keys(handle.Bundled()))
	var pipe bool
	cmd := &cobra.Command{
		Use: "serve ENVIRONMENT", Short: "Serve a bundled environment as a plugin, for an experiment's `command`",
		Args: cobra.ExactArgs(1), ValidArgs: names,
		RunE: func(cmd *cobra.Command, args []string) error {
			plugin, ok := handle.Bundled()[args[0]]
			if !ok {
				return fault.Inputf("%s", fault.Unknown("environment", args[0], names))
			} else if pipe {
				return bridge.Pipe(cmd.Context(), plugin.InProcess(), os.Stdin, os.Stdout)
			}
			plugin.Serve()
			return nil
		},
	}
	cmd.Flags().BoolVar(&pipe, "pipe", false, "serve the Python SDK's cobrah.gym")
	_ = cmd.Flags().MarkHidden("pipe")
	return cmd
}
