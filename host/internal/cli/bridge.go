package cli

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"cobrah/host/internal/authoring/bridge"
)

func bridgeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "bridge -- COMMAND...",
		Short:   "Serve as a policy plugin any program that reads and writes lines of JSON",
		Args:    cobra.MinimumNArgs(1),
		Example: "  cobrah check -- cobrah bridge -- Rscript policy.R",
		RunE: func(_ *cobra.Command, args []string) error {
			plugin, err := bridge.Plugin(args, os.Stderr)
			if err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			plugin.Serve()
			return nil
		},
	}
	cmd.Flags().SetInterspersed(false)
	cmd.Flags().String("listen", "", "wait on the socket `PATH` for hosts to attach") // the SDK reads it
	return cmd
}
