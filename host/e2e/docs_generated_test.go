//go:build unix

package e2e

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/loader"
	"cobrah/host/internal/plugins/spec"
	pb "cobrah/proto/cobrah/v1"
)

var writeDocs = flag.Bool("write-docs", false, "write the generated pages of docs/, in place of checking them")

const generatedMark = "<!-- `make docs` writes this page. Edit the help in the code. -->\n\n"

func (s *space) isCurrent(page, text string) {
	s.Helper()
	path := filepath.Join(root, page)
	if *writeDocs {
		s.must(os.WriteFile(path, []byte(text), 0o666))
	} else if s.read(path) != text {
		s.Errorf("%s is not current; run `make docs`", page)
	}
}

// listedCommand matches a command in the help of `cobrah`.
var listedCommand = regexp.MustCompile(`(?m)^  ([a-z]+)  +[A-Z]`)

func TestTheGeneratedPageOfCommandsIsCurrent(t *testing.T) {
	s := newSpace(t)
	overview, _ := s.exits(0, "cobrah", "--help")
	page := "# Commands\n\n" + generatedMark + "This page has what `cobrah COMMAND --help` prints, for every command.\n\n" +
		"```text\n" + overview + "```\n"
	for _, match := range listedCommand.FindAllStringSubmatch(overview, -1) {
		if command := match[1]; command != "help" && command != "completion" {
			help, _ := s.exits(0, "cobrah", command, "--help")
			own, _, _ := strings.Cut(help, "\nGlobal Flags:") // which the overview has
			page += fmt.Sprintf("\n## %s\n\n```text\n%s```\n", command, own)
		}
	}
	s.contains(page, "\n## run\n", "\n## recommend\n", "\n## check\n")
	s.isCurrent("docs/reference/commands.md", page)
}

func TestTheGeneratedPageOfOptionsIsCurrent(t *testing.T) {
	s := newSpace(t)
	launcher, err := launch.New()
	s.must(err)
	defer launcher.Close()
	describe := func(role, name string) string {
		about, err := loader.Describe(t.Context(), launcher, role, name)
		s.must(err)
		return describePlugin(about)
	}

	page := "# Options\n\n" + generatedMark + "These are the bundled plugins and their options, which `cobrah list` prints too. " +
		"An [entry](experiments.md#entries) sets them under `with`.\n\n## Policies\n"
	programs, _ := filepath.Glob(filepath.Join(root, "plugins/*/main.go"))
	for _, program := range programs {
		page += describe(loader.PolicyRole, filepath.Base(filepath.Dir(program)))
	}
	page += "\n## Environments\n"
	for _, name := range slices.Sorted(maps.Keys(loader.Bundled())) {
		page += describe(loader.EnvironmentRole, name)
	}
	s.contains(page, "\n### cucb\n", "| `exploration` | `1` |", "\n### markov\n")
	s.isCurrent("docs/reference/options.md", page)
}

func describePlugin(about *pb.About) string {
	text := fmt.Sprintf("\n### %s\n\n`%[1]s`: %s.\n", about.Name, about.Help)
	if len(about.Options) > 0 {
		text += "\n| Option | Default | Values | Meaning |\n|---|---|---|---|\n"
	}
	for _, option := range about.Options {
		defaultValue := fmt.Sprintf("`%v`", spec.PlainValue(option.DefaultValue))
		if defaultValue == "``" {
			defaultValue = "none"
		}
		text += fmt.Sprintf("| `%s` | %s | %s | %s |\n", option.Name, defaultValue, valuesOf(option), option.Help)
	}
	return text
}

func valuesOf(option *pb.Option) string {
	values := spec.OptionType(option)
	switch {
	case option.File:
		return "a file"
	case len(option.Choices) > 0:
		return "`" + strings.Join(option.Choices, "`, `") + "`"
	}
	if option.Minimum != nil {
		values += fmt.Sprintf(", at least %.10g", *option.Minimum)
	}
	if option.Maximum != nil {
		values += fmt.Sprintf(", at most %.10g", *option.Maximum)
	}
	return values
}
