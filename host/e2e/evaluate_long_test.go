//go:build unix && long

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestLongThePageOnEvaluateShowsWhatItsCommandsPrint(t *testing.T) {
	s := newSpace(t)
	s.must(os.CopyFS(s.path("examples"), os.DirFS(filepath.Join(root, "examples"))))
	printed, _ := s.exits(0, "sh", "-ec", strings.Join(s.blocks("docs/methods/evaluate.md", "sh"), ""))
	s.contains(printed, s.blocks("docs/methods/evaluate.md", "text")...)
	s.contains(s.read("budgets.svg"), ">adaptive<")
}
