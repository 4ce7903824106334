package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/plugins/handle"
	"cobrah/host/internal/plugins/launch"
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
