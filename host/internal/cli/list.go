package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"cobrah/host/internal/authoring/bridge"
	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/experiments/schema"
	"cobrah/host/internal/plugins/handle"
	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/fault"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

func listCommand() *cobra.Command {
	return &cobra.Command{
		Use: "list", Short: "Show the policies and environments, their options, and the presets", Args: cobra.NoArgs,
		RunE: withLauncher(func(ctx context.Context, launcher *launch.Launcher, _ []string) error {
			var text strings.Builder
			for _, kind := range []struct{ name, heading string }{{"policy", "Policies"}, {"environment", "Environments"}} {
				fmt.Fprintf(&text, "%s\n", kind.heading)
				for _, name := range handle.Names(kind.name) {
					if about, err := handle.Describe(ctx, launcher, kind.name, name); err != nil {
						fmt.Fprintf(&text, "\n  %s does not work: %v\n", name, err)
					} else {
						writePlugin(&text, name, about)
					}
				}
				text.WriteString("\n")
			}
			text.WriteString("Presets\n\n")
			for _, preset := range experiment.Presets() {
				fmt.Fprintf(&text, "  %s\t%s\n", preset.Name, preset.Help)
			}
			out := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
			_, err := io.WriteString(out, launch.Printable(text.String()))
			return cmp.Or(ctx.Err(), err, out.Flush())
		}),
	}
}

func writePlugin(text *strings.Builder, name string, about *pb.About) {
	fmt.Fprintf(text, "\n  %s %s: %s\n", name, about.Version, about.Help)
	for _, option := range about.Options {
		values := cmp.Or(strings.Join(option.Choices, "|"), handle.TypeOf(option))
		fmt.Fprintf(text, "    %s\t%s\tdefault %#v\t%s\n", option.Name, values, handle.Plain(option.DefaultValue), option.Help)
	}
}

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
				return bridge.Pipe(cmd.Context(), wire.InProcess(plugin), os.Stdin, os.Stdout)
			}
			plugin.Serve()
			return nil
		},
	}
	cmd.Flags().BoolVar(&pipe, "pipe", false, "serve the Python SDK's cobrah.gym")
	_ = cmd.Flags().MarkHidden("pipe")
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
