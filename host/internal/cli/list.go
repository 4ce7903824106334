package cli

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"cobrah/host/internal/experiments/experiment"
	"cobrah/host/internal/plugins/catalog"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/loader"
	"cobrah/host/internal/plugins/options"
	"cobrah/host/internal/plugins/pluginlog"
	pb "cobrah/proto/cobrah/v1"
)

func listCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "list",
		Short: "Show the policies and environments, their options, and the presets",
		Args:  cobra.NoArgs,
		RunE:  withLauncher(printList),
	}
}

func printList(ctx context.Context, launcher *launch.Launcher, _ []string) error {
	var text strings.Builder
	text.WriteString("Policies\n")
	writePlugins(ctx, launcher, "policy", &text)
	text.WriteString("\nEnvironments\n")
	writePlugins(ctx, launcher, "environment", &text)
	text.WriteString("\nPresets\n\n")
	for _, preset := range experiment.Presets() {
		fmt.Fprintf(&text, "  %s\t%s\n", preset.Name, preset.Help)
	}
	if err := ctx.Err(); err != nil { // it would say that sound plugins do not work
		return err
	}

	const columnGap = 2
	columns := tabwriter.NewWriter(os.Stdout, 0, 0, columnGap, ' ', 0)
	if _, err := io.WriteString(columns, pluginlog.Printable(text.String())); err != nil {
		return err
	}
	return columns.Flush()
}

func writePlugins(ctx context.Context, launcher *launch.Launcher, kind string, text *strings.Builder) {
	for _, name := range catalog.Names(kind) {
		about, err := loader.Describe(ctx, launcher, kind, name)
		if err != nil {
			fmt.Fprintf(text, "\n  %s does not work: %v\n", name, err)
			continue
		}
		fmt.Fprintf(text, "\n  %s %s: %s\n", name, about.Version, about.Help)
		for _, option := range about.Options {
			writeOption(option, text)
		}
	}
}

func writeOption(option *pb.Option, text *strings.Builder) {
	values := strings.Join(option.Choices, "|")
	if values == "" {
		values = options.TypeOf(option)
	}
	usual := options.Plain(option.DefaultValue)
	fmt.Fprintf(text, "    %s\t%s\tdefault %#v\t%s\n", option.Name, values, usual, option.Help)
}
