package cli

import (
	"context"
	"os"
	"path/filepath"
	"slices"

	"github.com/kballard/go-shellquote"
	"github.com/spf13/cobra"

	"cobrah/host/internal/authoring/scaffold"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/loader"
	"cobrah/internal/fault"
)

var pluginKinds = []string{loader.PolicyRole, loader.EnvironmentRole}

func newCommand() *cobra.Command {
	language := "go"
	cmd := &cobra.Command{
		Use:       "new policy|environment DIR",
		Short:     "Write a working plugin, with its SDK, a test and an experiment",
		Args:      cobra.ExactArgs(2),
		ValidArgs: pluginKinds,
		RunE: withLauncher(func(ctx context.Context, launcher *launch.Launcher, args []string) error {
			return writeProject(ctx, launcher, args[0], language, args[1])
		}),
	}
	choiceFlag(cmd, &language, "lang", "the language; node and r are for policies only", "go", "python", "node", "r")
	return cmd
}

func writeProject(ctx context.Context, launcher *launch.Launcher, kind, language, dir string) error {
	if !slices.Contains(pluginKinds, kind) {
		return fault.Inputf("%s", fault.Unknown("kind of plugin", kind, pluginKinds))
	}
	schema, err := installedSchema(ctx, launcher)
	if err != nil {
		return err
	}
	project := scaffold.Project{
		Kind:     kind,
		Language: language,
		Dir:      dir,
		Taken:    loader.Names(kind),
		Schema:   schema,
	}
	if err := project.Write(); err != nil {
		return err
	}

	host := os.Args[0]
	say("Wrote a %s %s in %s. Next:\n", language, kind, dir)
	say("  %s", shellquote.Join("make", "-C", filepath.Clean(dir)))
	say("  %s", shellquote.Join(host, "check", "--", filepath.Join(dir, "plugin")))
	say("  %s", shellquote.Join(host, "run", filepath.Join(dir, "experiment.yaml")))
	return nil
}
