//go:build unix && long

package e2e

import (
	"strings"
	"testing"
)

func TestLongReleasedFoldersMergeWithTodays(t *testing.T) {
	eachRelease(t, func(s *space, release string) {
		s.write("e.yaml", mixed+"policies: [random, cucb]")
		s.exits(0, release+"/bin/cobrah", "run", "e.yaml", "--out", "then")
		s.run(0, "now", mixed+"policies: [random, ducb]")
		s.run(0, "one", mixed+"policies: [random, cucb, ducb]")
		s.merge(0, "then now --out both")
		s.sameSummary("one", "both")
	})
}

func TestLongTheGuideToSharingJoinsTwoFolders(t *testing.T) {
	s := newSpace(t)
	steps := s.blocks("docs/guides/share-results.md", "sh")[:2]
	printed, _ := s.exits(0, "sh", "-ec", strings.Join(steps, ""))
	s.contains(printed, "mine [ann]", "mine [bob]")
}
