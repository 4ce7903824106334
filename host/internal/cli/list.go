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
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/loader"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
)

func listCommand() *cobra.Command {
	return &cobra.Command{
		Use:       "list [PRESET]",
		Short:     "Show the policies, environments and presets, or print one preset's text",
		Example:   "  cobrah list\n  cobrah list quick > mine.yaml",
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: presetNames(),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 1 {
				return printPreset(args[0])
			}
			return withLauncher(printList)(cmd, args)
		},
	}
}

func presetNames() (names []string) {
	for _, preset := range experiment.Presets() {
		names = append(names, preset.Name)
	}
	return names
}

func printPreset(name string) error {
	for _, preset := range experiment.Presets() {
		if preset.Name == name {
			_, err := os.Stdout.WriteString(preset.Text)
			return err
		}
	}
	return fault.Inputf("%s", fault.Unknown("preset", name, presetNames()))
}

func printList(ctx context.Context, launcher *launch.Launcher, _ []string) error {
	var text strings.Builder
	text.WriteString("Policies\n")
	writePlugins(&text, describeInstalled(ctx, launcher, loader.PolicyRole))
	text.WriteString("\nEnvironments\n")
	writePlugins(&text, describeInstalled(ctx, launcher, loader.EnvironmentRole))
	text.WriteString("\nPresets\n\n")
	for _, preset := range experiment.Presets() {
		fmt.Fprintf(&text, "  %s\t%s\n", preset.Name, preset.Help)
	}
	if err := ctx.Err(); err != nil { // the list would say that sound plugins do not work
		return err
	}

	const columnGap = 2
	columns := tabwriter.NewWriter(os.Stdout, 0, 0, columnGap, ' ', 0)
	if _, err := io.WriteString(columns, launch.Printable(text.String())); err != nil {
		return err
	}
	return columns.Flush()
}

func writePlugins(text *strings.Builder, plugins []experiment.Installed) {
	for _, plugin := range plugins {
		if plugin.Err != nil {
			fmt.Fprintf(text, "\n  %s does not work: %v\n", plugin.Name, plugin.Err)
			continue
		}
		fmt.Fprintf(text, "\n  %s %s: %s\n", plugin.Name, plugin.About.Version, plugin.About.Help)
		for _, option := range plugin.About.Options {
			values := cmp.Or(strings.Join(option.Choices, "|"), spec.OptionType(option))
			defaultValue := spec.PlainValue(option.DefaultValue)
			fmt.Fprintf(text, "    %s\t%s\tdefault %#v\t%s\n", option.Name, values, defaultValue, option.Help)
		}
	}
}

// describeInstalled starts each installed policy, or each environment, and asks what it is.
func describeInstalled(ctx context.Context, launcher *launch.Launcher, kind string) (plugins []experiment.Installed) {
	for _, name := range loader.Names(kind) {
		about, err := loader.Describe(ctx, launcher, kind, name)
		plugins = append(plugins, experiment.Installed{Name: name, About: about, Err: err})
	}
	return plugins
}

func schemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print a JSON Schema of experiment files, with the installed plugins' options",
		Args:  cobra.NoArgs,
		RunE:  withLauncher(printSchema),
	}
}

func printSchema(ctx context.Context, launcher *launch.Launcher, _ []string) error {
	schema, err := installedSchema(ctx, launcher)
	if err != nil {
		return err
	}
	_, err = os.Stdout.Write(schema)
	return err
}

// installedSchema returns the JSON Schema of experiment files, with the options of the installed plugins.
func installedSchema(ctx context.Context, launcher *launch.Launcher) ([]byte, error) {
	policies := describeInstalled(ctx, launcher, loader.PolicyRole)
	environments := describeInstalled(ctx, launcher, loader.EnvironmentRole)
	if err := ctx.Err(); err != nil { // the schema would lack some plugins' options
		return nil, err
	}
	return experiment.Schema(policies, environments), nil
}
