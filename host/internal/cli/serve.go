package cli

import (
	"maps"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"cobrah/host/internal/authoring/gympipe"
	"cobrah/host/internal/plugins/catalog"
	"cobrah/internal/fault"
)

func serveCommand() *cobra.Command {
	names := slices.Sorted(maps.Keys(catalog.Bundled()))
	var pipe bool
	cmd := &cobra.Command{
		Use:       "serve ENVIRONMENT",
		Short:     "Serve a bundled environment as a plugin, for an experiment's `command`",
		Args:      cobra.ExactArgs(1),
		ValidArgs: names,
		RunE: func(cmd *cobra.Command, args []string) error {
			plugin, known := catalog.Bundled()[args[0]]
			if !known {
				err := fault.Inputf("%s", fault.Unknown("environment", args[0], names))
				if pipe {
					_ = gympipe.WriteError(os.Stdout, err)
				}
				return err
			}
			if pipe {
				return gympipe.Serve(cmd.Context(), plugin.InProcess(), os.Stdin, os.Stdout)
			}
			plugin.Serve()
			return nil
		},
	}
	cmd.Flags().BoolVar(&pipe, "pipe", false, "serve the Python SDK's cobrah.gym")
	_ = cmd.Flags().MarkHidden("pipe")
	return cmd
}
