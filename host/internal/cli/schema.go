package cli

import (
	"cmp"
	"context"
	"os"

	"github.com/spf13/cobra"

	"cobrah/host/internal/experiments/schema"
	"cobrah/host/internal/plugins/launch"
)

func schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use: "schema", Short: "Print a JSON Schema of experiment files, with the installed plugins' options", Args: cobra.NoArgs,
		RunE: withLauncher(func(ctx context.Context, launcher *launch.Launcher, _ []string) error {
			_, err := os.Stdout.Write(schema.Make(ctx, launcher))
			return cmp.Or(ctx.Err(), err)
		}),
	}
}
