package cli

import (
	"context"
	"os"

	"github.com/spf13/cobra"

	"cobrah/host/internal/experiments/schema"
	"cobrah/host/internal/plugins/launch"
)

func schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print a JSON Schema of experiment files, with the installed plugins' options",
		Args:  cobra.NoArgs,
		RunE:  withLauncher(printSchema),
	}
}

func printSchema(ctx context.Context, launcher *launch.Launcher, _ []string) error {
	text := schema.Make(ctx, launcher)
	if err := ctx.Err(); err != nil { // it would lack some plugins' options
		return err
	}
	_, err := os.Stdout.Write(text)
	return err
}
