//go:build unix && long

package e2e

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestLongTheTutorialsCommandsWork(t *testing.T) {
	s := newSpace(t)
	interpreter, err := exec.LookPath(python(t))
	s.must(err)
	s.withPythonSDK()
	s.env = append(s.env, "PATH="+bin+":"+filepath.Dir(interpreter)+":"+os.Getenv("PATH"))

	printed, messages := s.exits(0, "sh", "-ec", strings.Join(s.blocks("docs/tutorials/first-policy.md", "sh"), ""))
	s.contains(messages, "leaderboard: 300 runs to do")
	s.contains(printed, "every row but mine", "Where mine (action=1) stands", "0 failed")
	s.exits(0, "make", "-C", "rested", "test")

	s.write("mine.py", s.read("mine.py")+"# edited\n")
	_, messages = s.exits(0, "cobrah", "run", "quick", "--add", "mine.py")
	s.contains(messages, ": 5 runs to do, 20 already done")
}

// followWithExamples runs a page's commands beside a copy of the examples, and checks that they print what the page shows.
func (s *space) followWithExamples(page string) {
	s.Helper()
	s.must(os.CopyFS(s.path("examples"), os.DirFS(filepath.Join(root, "examples"))))
	printed, said := s.exits(0, "sh", "-ec", strings.Join(s.blocks(page, "sh"), ""))
	indentation := regexp.MustCompile(`(?m)^ +`)
	for _, shown := range s.blocks(page, "text") {
		s.contains(printed, indentation.ReplaceAllString(shown, ""))
	}
	if strings.Contains(said, "warning") {
		s.Errorf("the examples are clean, but it said %s", said)
	}
}

func TestLongTheCohortsPagesWork(t *testing.T) {
	for _, page := range []string{"tutorials/first-list.md", "guides/lists.md", "guides/simulate-a-cohort.md"} {
		t.Run(page, func(t *testing.T) { newSpace(t).followWithExamples("docs/" + page) })
	}
}

func TestLongTheGuideToEvaluateShowsWhatItsCommandsPrint(t *testing.T) {
	s := newSpace(t)
	s.followWithExamples("docs/guides/evaluate.md")
	s.contains(s.read("budgets.svg"), ">adaptive<")
}

func TestLongTheRankingsShownAreReal(t *testing.T) {
	s := newSpace(t)
	commands := strings.Join(s.blocks("docs/tutorials/compare-policies.md", "sh"), "")
	printed, _ := s.exits(0, "sh", "-ec", commands+"cobrah run paper-synthetic")
	s.contains(printed, s.blocks("docs/tutorials/compare-policies.md", "text")...)

	// The README's picture is of the last ranking, and its caption quotes the leader's reward.
	pictured := regexp.MustCompile(`cobrah-sb first at (\S+)`).FindStringSubmatch(s.read(filepath.Join(root, "README.md")))
	s.contains(printed, "1      cobrah-sb          "+pictured[1])
}

func TestLongThePageOnActionsShowsWhatItsCommandsPrint(t *testing.T) {
	s := newSpace(t)
	printed, _ := s.exits(0, "sh", "-ec", strings.Join(s.blocks("docs/guides/actions.md", "sh"), ""))
	s.contains(printed, s.blocks("docs/guides/actions.md", "text")...)
}

func TestLongTheBridgesExampleWorks(t *testing.T) {
	s := newSpace(t)
	s.write("policy.py", s.blocks("docs/reference/bridge.md", "python")[0])
	printed, _ := s.exits(0, "cobrah", "check", "--", "cobrah", "bridge", "--", python(t), "policy.py")
	s.contains(printed, "0 failed")
}

func TestLongNewProjectsWorkAtOnce(t *testing.T) {
	tryNewProjects(t, "policy python", "policy node", "policy r", "environment go", "environment python")
}

func TestLongThePythonPagesExamplesWork(t *testing.T) {
	s := newSpace(t)
	need(t, "pandas")
	s.withPythonSDK()
	printed, _ := s.exits(0, python(t), "-c", strings.Join(s.blocks("docs/reference/python.md", "python"), ""))
	s.contains(printed, "whittle")
}

func TestLongTheGuideToFairnessEndsWithATableAndAFigure(t *testing.T) {
	s := newSpace(t)
	const guide = "docs/guides/fairness.md"
	s.write("fair.yaml", s.blocks(guide, "yaml")[0])
	printed, _ := s.exits(0, "sh", "-ec", s.blocks(guide, "sh")[0])
	for line := range strings.Lines(s.blocks(guide, "text")[0]) {
		s.contains(printed, strings.TrimSpace(line))
	}

	files := regexp.MustCompile(`\{(results/.*?)\}`).FindAllStringSubmatch(s.blocks(guide, "latex")[0], -1)
	if len(files) != 2 {
		t.Fatalf("the guide names %q", files)
	}
	s.contains(s.read(files[0][1]), `worst\_group`, `\label{tab:fair-1}`)
	s.contains(s.read(files[1][1]), "%PDF")
}
