//go:build unix && long

package e2e

import (
	"os"
	"strings"
	"testing"
)

func TestLongEveryLanguageSeesTheSameColumns(t *testing.T) {
	odd := yamlCommand(python(t), root+"/host/e2e/testdata/contextual/odd.py")
	for name, environment := range map[string]string{
		"odd names":  odd,
		"one column": odd + ", with: {columns: 1}",
		"one arm":    odd + ", budget: 1, with: {arms: 1}",
		"one value":  odd + ", budget: 1, with: {arms: 1, columns: 1}",
		"habits":     "use: habits, with: {problem: weekly, absence: 0.2}",
	} {
		t.Run(name, func(t *testing.T) {
			s := newSpace(t)
			policies := s.contextualPolicies()
			said := s.chooseAlike(policies, environment)
			s.scoreAlike(policies)
			if name == "habits" {
				return
			}
			for policy := range policies {
				if !hasLineWith(said, policy, "are taken to lie between 0 and 1") {
					t.Errorf("%s has not warned:\n%s", policy, said)
				}
			}
		})
	}
}

func hasLineWith(text, word, part string) bool {
	for line := range strings.Lines(text) {
		if strings.Contains(line, word+" ") && strings.Contains(line, part) {
			return true
		}
	}
	return false
}

// Each example of a release is CUCB, and takes no notice of features or context. Those that know of absences must
// choose as today's copy of the example does. The others lose their plays of the unavailable.
func TestLongReleasedSDKsRunBesideSideInformation(t *testing.T) {
	need(t, "pandas")
	eachRelease(t, func(s *space, release string) {
		s.env = []string{"PYTHONDONTWRITEBYTECODE=1"}
		inPython := func(repository, example string) string {
			sdk := repository + "/sdk/python"
			return yamlCommand("env", "PYTHONPATH="+sdk, python(s.T), sdk+"/examples/"+example)
		}
		examples := map[string]string{
			"python/examples/cucb.py":       inPython(release, "cucb.py"),
			"python/examples/cucb_batch.py": inPython(release, "cucb_batch.py"),
			"node/examples/cucb.js":         yamlCommand(node(s.T), release+"/sdk/node/examples/cucb.js"),
			"r/examples/cucb.R": yamlCommand("sh", "-c", `cd "$0" && exec cobrah bridge -- "$1" cucb.R`,
				release+"/sdk/r/examples", rscript(s.T)),
		}
		experiment := "horizon: 30\nreplications: 2\nbudget: 3\nenvironments: [{" + inPython(root, "walkers.py") + "}]\n" +
			"policies:\n  - {name: today, " + inPython(root, "cucb.py") + ", with: {ties: first}}\n"
		for file, command := range examples {
			if _, err := os.Stat(release + "/sdk/" + file); err == nil { // the first release has only two
				experiment += "  - {" + command + ", with: {ties: first}}\n"
			}
		}
		s.run(0, "out", experiment)

		rewards := map[string]float64{}
		for _, r := range s.summary("out") {
			rewards[r["policy"]] = r.number("mean_reward")
		}
		_, err := os.Stat(release + "/sdk/r") // which came in the release that learnt of absences
		knowsAbsences := err == nil
		for policy, reward := range rewards {
			if reward <= 0 || knowsAbsences && reward != rewards["today"] {
				s.Errorf("%s earns %v, and today's CUCB %v", policy, reward, rewards["today"])
			}
		}
		if len(rewards) < 3 {
			s.Errorf("only these ran: %v", rewards)
		}
	})
}

func TestLongTheWalkThroughWithContextWorks(t *testing.T) {
	s := newSpace(t)
	need(t, "pandas")
	s.withPythonSDK()
	for _, example := range []string{"walkers.py", "contextual.py"} {
		s.write(example, s.read(root+"/sdk/python/examples/"+example))
	}
	withOurPython := strings.NewReplacer("python3", python(t))
	const guide = "docs/guides/write-an-environment.md"
	s.write("walkers.yaml", withOurPython.Replace(s.blocks(guide, "yaml")[0]))

	printed, _ := s.exits(0, "sh", "-ec", withOurPython.Replace(s.blocks(guide, "sh")[2]))
	s.contains(printed, "0 failed", "no oracle")
	s.contains(s.read("trace.csv"), "available,age,rain,weekend\n")
}
