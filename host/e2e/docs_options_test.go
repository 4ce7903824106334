//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// Options share names, so one counts as documented only where the docs speak of its own plugin.

// optionDocs gives each plugin the text that must name its options.
type optionDocs map[string]string

func (d optionDocs) names(plugin, option string) bool {
	return strings.Contains(d[plugin], "`"+option+"`") || strings.Contains(d[plugin], "`"+option+":")
}

var (
	codeWord   = regexp.MustCompile("`([\\w-]+)[`:]")
	policyRow  = regexp.MustCompile("(?m)^\\| `([\\w-]+)` \\|.*\\|(.*)\\|$")
	policyRule = regexp.MustCompile("(All|All but [^.]*?|Those from [^.]*?) take \\[?(`\\w+`)")
)

func codeWords(text string) (words []string) {
	for _, match := range codeWord.FindAllStringSubmatch(text, -1) {
		words = append(words, match[1])
	}
	return words
}

// addPolicies reads a page's table of policies, whose last column is their options, and the sentences after it that
// give an option to several: "All take", "All but `a` take" and "Those from `a` to `b` take".
func (d optionDocs) addPolicies(page string) {
	_, fromTable, _ := strings.Cut(page, "| Policy | Plays | Options |\n")
	section, _, _ := strings.Cut(fromTable, "\n#")
	table, prose, _ := strings.Cut(section, "\n\n")

	var policies []string
	options := ""
	for _, match := range policyRow.FindAllStringSubmatch(table, -1) {
		if strings.TrimSpace(match[2]) != "the same" {
			options = match[2]
		}
		policies = append(policies, match[1])
		d[match[1]] = options
	}

	for _, rule := range policyRule.FindAllStringSubmatch(strings.ReplaceAll(prose, "\n", " "), -1) {
		who, option := rule[1], rule[2]
		named := codeWords(who)
		for i, policy := range policies {
			applies := !slices.Contains(named, policy)
			if strings.HasPrefix(who, "Those from") {
				applies = slices.Index(policies, named[0]) <= i && i <= slices.Index(policies, named[1])
			}
			if applies {
				d[policy] += option
			}
		}
	}
}

var (
	sharedTable  = regexp.MustCompile(`(?m)^(.*) share these options:\n\n((?:\|.*\n)+)`)
	sharedByEach = regexp.MustCompile("Each takes (`[^`]*`)")
)

// addEnvironment reads the environment's own section of docs/environments.md, or else the opening of its own page,
// and what docs/environments.md says that it shares with others.
func (d optionDocs) addEnvironment(name, environmentsPage string) {
	_, own, found := strings.Cut(environmentsPage, "\n## "+name+"\n")
	if !found {
		page, _ := os.ReadFile(filepath.Join(root, "docs", name+".md"))
		own = string(page)
	}
	d[name], _, _ = strings.Cut(own, "\n## ")

	for _, match := range sharedTable.FindAllStringSubmatch(environmentsPage, -1) {
		if slices.Contains(codeWords(match[1]), name) {
			d[name] += match[2]
		}
	}
	for _, match := range sharedByEach.FindAllStringSubmatch(environmentsPage, -1) {
		d[name] += match[1]
	}
}

// listedOptions reads a part of what `cobrah list` prints, in which options are indented under their plugin.
func listedOptions(list string) map[string][]string {
	options := map[string][]string{}
	plugin := ""
	for line := range strings.Lines(list) {
		switch {
		case strings.HasPrefix(line, "    "):
			options[plugin] = append(options[plugin], strings.Fields(line)[0])
		case strings.HasPrefix(line, "  "):
			plugin = strings.Fields(line)[0]
		}
	}
	return options
}

func TestEachPluginsDocsNameItsOptions(t *testing.T) {
	s := newSpace(t)
	page := func(name string) string { return s.read(filepath.Join(root, "docs", name)) }
	list, _ := s.exits(0, "cobrah", "list")
	_, environments, _ := strings.Cut(list, "\nEnvironments\n")

	docs := optionDocs{}
	docs.addPolicies(page("algorithms.md"))
	docs.addPolicies(page("markov.md"))
	for name := range listedOptions(environments) {
		docs.addEnvironment(name, page("environments.md"))
	}

	checked := 0
	for plugin, options := range listedOptions(list) {
		for _, option := range options {
			checked++
			if !docs.names(plugin, option) {
				t.Errorf("where the docs describe %s, they do not name its option %s", plugin, option)
			}
		}
	}
	if checked < 60 {
		t.Errorf("only %d options in:\n%s", checked, list)
	}

	// Each of these is documented for a neighbour, and must not pass for this plugin's.
	for plugin, option := range map[string]string{
		"cucb": "window", "none": "ties", "thompson": "skip_enrolled", "lp-update": "spend_all", "bernoulli": "steepness",
	} {
		if docs.names(plugin, option) {
			t.Errorf("%s would pass as an option of %s", option, plugin)
		}
	}
}
