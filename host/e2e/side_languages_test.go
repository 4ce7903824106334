//go:build unix

package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

// contextualPolicies has the commands of one policy in every language, by name.
func (s *space) contextualPolicies() map[string][]string {
	need(s.T, "pandas")
	s.withPythonSDK()
	folder := root + "/host/e2e/testdata/contextual/"
	s.exits(0, "go", "build", "-C", folder, "-ldflags=-s", "-o", s.path("go-policy"), ".")
	return map[string][]string{
		"go":    {s.path("go-policy")},
		"plain": {python(s.T), root + "/sdk/python/examples/contextual.py"},
		"batch": {python(s.T), folder + "batch.py"},
		"node":  {node(s.T), folder + "policy.mjs"},
		"r":     {"cobrah", "bridge", "--", rscript(s.T), folder + "policy.R", root + "/sdk/r/cobrah.R"},
	}
}

// yamlCommand quotes each word.
func yamlCommand(words ...string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = fmt.Sprintf("%q", word)
	}
	return "command: [" + strings.Join(quoted, ", ") + "]"
}

// chooseAlike runs the contextual policies on one environment, into the folder out, and returns the messages.
func (s *space) chooseAlike(policies map[string][]string, environment string) string {
	s.Helper()
	const rounds, replications = 30, 2
	experiment := fmt.Sprintf("horizon: %d\nreplications: %d\nbudget: 40%%\nbound: false\n", rounds, replications)
	experiment += "environments: [{" + environment + "}]\npolicies:\n"
	for name, command := range policies {
		experiment += fmt.Sprintf("  - {name: %s, %s, with: {ties: first}}\n", name, yamlCommand(command...))
	}
	s.write("e.yaml", experiment)
	printed, said := s.exits(0, "cobrah", "run", "e.yaml", "--out", "out", "--workers", "1")

	choices := map[string][]string{}
	for _, r := range s.export("out") {
		choices[r["policy"]] = append(choices[r["policy"]], r["arms"])
	}
	for name := range policies {
		if len(choices[name]) != rounds*replications || !slices.Equal(choices[name], choices["go"]) {
			s.Errorf("%s chose\n%q\nand Go\n%q", name, choices[name], choices["go"])
		}
	}
	return printed + said
}

// scoreAlike compares the traces in the folder out, which show every score.
func (s *space) scoreAlike(policies map[string][]string) {
	s.Helper()
	want, _ := s.exits(0, "cobrah", "trace", "out", "--policy", "go")
	s.contains(want, "score", "-Inf")
	for name := range policies {
		got, _ := s.exits(0, "cobrah", "trace", "out", "--policy", name)
		if got != want {
			s.Errorf("%s has the trace\n%.2000s\nand Go\n%.2000s", name, got, want)
		}
	}
}

func TestAContextualPolicyChoosesAlikeInEveryLanguage(t *testing.T) {
	s := newSpace(t)
	policies := s.contextualPolicies()
	said := s.chooseAlike(policies, yamlCommand(python(t), root+"/sdk/python/examples/walkers.py"))
	if strings.Contains(said, "plays were lost") || strings.Contains(said, "are taken to lie") {
		t.Error(said)
	}
}
