//go:build unix

package e2e

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

func TestShardsMergeToTheWhole(t *testing.T) {
	for _, count := range []int{3, 7} { // fewer than the replications, and more
		t.Run(fmt.Sprint(count), func(t *testing.T) {
			s := newSpace(t)
			experiment := strings.Replace(mixed, "[10%, 6]", "6", 1) + "policies: [cobrah-ff, random]"
			s.run(0, "whole", experiment)
			merge, runs := []string{"cobrah", "merge", "--out", "merged"}, 0
			for i := range count {
				out := fmt.Sprint("shard", i)
				s.run(0, out, experiment, "--shard", fmt.Sprintf("%d/%d", i+1, count))
				merge, runs = append(merge, out), runs+len(s.export(out))/80
			}
			s.exits(0, merge...)
			s.sameSummary("whole", "merged")
			if runs != 2*2*5 {
				t.Errorf("the shards hold %d runs", runs)
			}
			s.contains(s.run(0, "merged", experiment), "0 runs to do")
		})
	}
}

func TestMergeNamesEachWrongShard(t *testing.T) {
	s := newSpace(t)
	for out, shard := range map[string]string{"a": "1/4", "again": "1/4", "b": "2/4"} {
		s.run(0, out, small("random"), "--shard", shard)
	}
	s.run(0, "other", "seed: 2\n"+small("random"), "--shard", "3/4")
	s.must(os.Remove(s.glob("b/runs/*/*.run")[0]))
	_, complaint := s.exits(2, "cobrah", "merge", "other", "a", "again", "b", "--out", "merged")
	s.contains(complaint, "shard 1/4 is doubled: in a and in again", "shard 2/4 in b is unfinished",
		"other is foreign: it differs from a in the seed", "shard 3/4 is missing", "shard 4/4 is missing")
	if s.glob("merged") != nil {
		t.Error("a folder was made")
	}
	_, complaint = s.exits(2, "cobrah", "report", "a")
	s.contains(complaint, "cobrah merge")
}
