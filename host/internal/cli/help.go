package cli

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// helpWidth is the most columns that a line of grouped help may have.
const helpWidth = 100

// flagGroup is the flags for one task, whose names are parted by spaces.
type flagGroup struct{ task, names string }

// groupFlags has a command's help list its flags by task. Any that no group names come last.
func groupFlags(cmd *cobra.Command, groups []flagGroup) {
	cmd.SetUsageFunc(func(cmd *cobra.Command) error {
		cmd.Printf("Usage:\n  %s\n\nExamples:\n%s\n", cmd.UseLine(), cmd.Example)
		printed := map[string]bool{}
		printGroup := func(task string, names []string) {
			flags := pflag.NewFlagSet(task, pflag.ContinueOnError)
			flags.SortFlags = false
			for _, name := range names {
				if !printed[name] {
					flags.AddFlag(cmd.Flag(name))
				}
				printed[name] = true
			}
			cmd.Printf("\n%s:\n%s", task, flags.FlagUsagesWrapped(helpWidth))
		}

		for _, group := range groups {
			printGroup(group.task, strings.Fields(group.names))
		}
		var all []string
		cmd.Flags().VisitAll(func(flag *pflag.Flag) { all = append(all, flag.Name) })
		printGroup("Other flags", all)
		return nil
	})
}
