//go:build unix && long

package e2e

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"testing"
)

// runConstraintExample runs the command of one of the guide's examples, and holds the guide to its figures.
// It returns the summary's rows by policy, once the first policy has beaten the second in their paired test.
func (s *space) runConstraintExample(place int, out, winner, rival string) map[string]row {
	const guide = "docs/guides/constraints.md"
	need(s.T, "pandas")
	s.withPythonSDK()
	interpreter, err := exec.LookPath(python(s.T))
	s.must(err)
	s.write("path/python3", "#!/bin/sh\nexec "+interpreter+` "$@"`)
	s.env = append(s.env, "PATH="+s.path("path")+":"+os.Getenv("PATH"))
	s.must(os.CopyFS(s.path("examples/constraints"), os.DirFS(root+"/examples/constraints")))

	printed, _ := s.exits(0, "sh", "-ec", s.blocks(guide, "sh")[place])
	s.contains(printed, s.blocks(guide, "text")[place])

	tests := s.rows(s.read(out + "/comparisons.csv"))
	i := slices.IndexFunc(tests, func(r row) bool { return r["policy_a"] == winner && r["policy_b"] == rival })
	if i < 0 || tests[i]["verdict"] != "better" {
		s.Fatalf("%s does not beat %s: %v", winner, rival, tests)
	}
	lead := fmt.Sprintf("%.2f ± %.2f", tests[i].number("difference"), tests[i].number("difference_ci"))
	s.contains(s.read(root+"/"+guide), lead)

	byPolicy := map[string]row{}
	for _, r := range s.summary(out) {
		byPolicy[r["policy"]] = r
	}
	return byPolicy
}

func TestLongSavingBeatsAnEvenBudget(t *testing.T) {
	const even = "hawkins (budget=1)"
	summary := newSpace(t).runConstraintExample(0, "results/purse", "saver", even)
	// Unheld, hawkins chooses five plays in each of a window's five rounds, of which five are made.
	for policy, refused := range map[string]float64{"saver": 0, even: 0, "hawkins": 0.8} {
		if got := summary[policy].number("refused"); got != refused {
			t.Errorf("the share %v of the plays of %s is refused, want %v", got, policy, refused)
		}
	}
}

func TestLongHeedingTheWorkersHoursBeatsIgnoringThem(t *testing.T) {
	summary := newSpace(t).runConstraintExample(1, "results/workers", "dispatcher", "hawkins")
	if summary["dispatcher"].number("refused") != 0 || summary["hawkins"].number("refused") < 0.5 {
		t.Errorf("only hawkins should be refused: %v", summary)
	}
}
