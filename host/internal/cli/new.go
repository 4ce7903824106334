package cli

import (
	"context"
	"os"
	"path/filepath"
	"slices"

	"github.com/kballard/go-shellquote"
	"github.com/spf13/cobra"

	"cobrah/host/internal/authoring/scaffold"
	"cobrah/host/internal/experiments/schema"
	"cobrah/host/internal/plugins/handle"
	"cobrah/host/internal/plugins/launch"
	"cobrah/internal/fault"
)

func newCommand() *cobra.Command {
	kinds, language := []string{"policy", "environment"}, "go"
	cmd := &cobra.Command{
		Use: "new policy|environment DIR", Short: "Write a working plugin, with its SDK, a test and an experiment",
		Args: cobra.ExactArgs(2), ValidArgs: kinds,
		RunE: withLauncher(func(ctx context.Context, launcher *launch.Launcher, args []string) error {
			kind, dir := args[0], args[1]
			if !slices.Contains(kinds, kind) {
				return fault.Inputf("%s", fault.Unknown("kind of plugin", kind, kinds))
			}
			project := scaffold.Project{Kind: kind, Language: language, Dir: dir, Taken: handle.Names(kind), Schema: schema.Make(ctx, launcher)}
			if err := project.Write(); err != nil {
				return err
			}
			in := func(name string) string { return shellquote.Join(filepath.Join(dir, name)) }
			say("Wrote a %s %s in %s. Next:\n\n  make -C %[4]s\n  %[5]s check -- %[6]s\n  %[5]s run %[7]s",
				language, kind, dir, in(""), shellquote.Join(os.Args[0]), in("plugin"), in("experiment.yaml"))
			return nil
		}),
	}
	choiceFlag(cmd, &language, "lang", "the language; node and r are for policies only", "go", "python", "node", "r")
	return cmd
}
