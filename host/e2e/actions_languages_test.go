//go:build unix

package e2e

import (
	"fmt"
	"strings"
	"testing"
)

// optimists has the commands of one policy that chooses actions in every language, by name.
func (s *space) optimists() map[string][]string {
	need(s.T, "pandas")
	s.withPythonSDK()
	s.exits(0, "go", "build", "-C", root+"/host/e2e/testdata/optimist", "-ldflags=-s", "-o", s.path("go-policy"), ".")
	s.write("cobrah.R", s.read(root+"/sdk/r/cobrah.R"))
	s.write("optimist.R", strings.Replace(s.read(root+"/sdk/r/examples/optimist.R"), "../cobrah.R", "cobrah.R", 1))
	return map[string][]string{
		"go":    {s.path("go-policy")},
		"plain": {python(s.T), root + "/sdk/python/examples/optimist.py"},
		"batch": {python(s.T), root + "/sdk/python/examples/optimist_batch.py"},
		"node":  {node(s.T), root + "/sdk/node/examples/optimist.js"},
		"r":     {"cobrah", "bridge", "--", rscript(s.T), "optimist.R"},
	}
}

// A trace shows each arm's action and gains in every round, and a list from a log those of the people on it.
func TestAPolicyChoosesTheSameActionsInEveryLanguage(t *testing.T) {
	s := newSpace(t)
	policies := s.optimists()
	experiment := "horizon: 30\nreplications: 2\nbudget: 17\npolicies:\n"
	for name, command := range policies {
		experiment += fmt.Sprintf("  - {name: %s, %s, with: {ties: first}}\n", name, yamlCommand(command...))
	}
	environment := yamlCommand(python(t), root+"/sdk/python/examples/contacts.py")
	s.run(0, "out", experiment+"environments: [{"+environment+", with: {people: 12}}]\n", "--workers", "1")

	want, _ := s.exits(0, "cobrah", "trace", "out", "--policy", "go", "--replication", "2")
	s.contains(want, "score.text,score.call", ",text,", ",call,")
	for name := range policies {
		got, _ := s.exits(0, "cobrah", "trace", "out", "--policy", name, "--replication", "2")
		if got != want {
			t.Errorf("%s has the trace\n%.2000s\nand Go\n%.2000s", name, got, want)
		}
	}

	recommend := func(name string) string {
		list, _ := s.exits(0, "cobrah", "recommend", "--log", root+"/examples/contacts.csv", "--period", "week",
			"--costs", "text=1,call=4", "--budget", "30", "--policy", strings.Join(policies[name], " "), "--with", "ties=first")
		return list
	}
	want = recommend("go")
	s.contains(want, "score", ",text\n")
	for name := range policies {
		if got := recommend(name); got != want {
			t.Errorf("%s lists\n%s\nand Go\n%s", name, got, want)
		}
	}
}

func TestTheNodeSDKsOwnTests(t *testing.T) {
	s := newSpace(t)
	s.exits(0, node(t), root+"/sdk/node/tests/best.test.js")
}
