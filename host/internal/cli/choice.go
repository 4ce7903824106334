package cli

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"cobrah/internal/fault"
	"cobrah/internal/wording"
)

// choice is a flag that takes one of a few words.
type choice struct {
	value *string
	words []string
}

// choiceFlag lists the words after the help if that names the flag's value in backquotes.
// Otherwise the words stand as that name.
func choiceFlag(cmd *cobra.Command, value *string, name, help string, words ...string) {
	if strings.Contains(help, "`") {
		help += ": " + wording.Or(words)
	}
	cmd.Flags().Var(choice{value: value, words: words}, name, help)
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

func (c choice) String() string { return *c.value }

func (c choice) Type() string { return strings.Join(c.words, "|") }

func (c choice) Set(word string) error {
	if !slices.Contains(c.words, word) {
		return errors.New(fault.Unknown("value", word, c.words))
	}
	*c.value = word
	return nil
}
