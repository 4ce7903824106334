//go:build unix

package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestShardsMergeToTheWhole(t *testing.T) {
	for _, count := range []int{3, 7} { // fewer than the replications, and more
		t.Run(fmt.Sprint(count), func(t *testing.T) {
			s := newSpace(t)
			experiment := mixed + "policies: [cobrah-ff, random]"
			s.run(0, "whole", experiment)
			merge, runs := []string{"cobrah", "merge", "--out", "merged"}, 0
			for i := range count {
				out := fmt.Sprint("shard", i)
				s.run(0, out, experiment, "--shard", fmt.Sprintf("%d/%d", i+1, count))
				merge, runs = append(merge, out), runs+len(s.export(out))/80
			}
			s.exits(0, merge...)
			if s.sameSummary("whole", "merged"); runs != 2*2*2*5 {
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

func TestSlurmWithATaskCancelledAndSubmittedAgain(t *testing.T) {
	s := newSpace(t)
	need(t, "root, and Slurm's and munge's daemons", "sh", "-c", `test "$(id -u)" = 0 && for p in slurmctld slurmd munged; do command -v $p || exit; done`)
	const file, out = `it's a $file; x.yaml`, `100%a "done" $(out)`
	// While the file hold exists, task 2's plugin waits, after its first policy has finished.
	s.write("gate.sh", `if [ "$SLURM_ARRAY_TASK_ID" = 2 ] && [ -e hold ] && [ -d "$1/shards/2/runs" ]; then touch held; sleep 3600; fi; exec rascal`)
	s.write(file, small(fmt.Sprintf("cucb, {name: gated, command: [sh, gate.sh, %q]}", out)))
	s.exits(0, "cobrah", "run", file, "--out", "whole")
	s.write("hold", "")
	s.write("cluster.sh", `
		set -- cobrah submit "$1" --out "$2" --shards 3 --wait -- --time=5 --comment='a b'
		"$@" & until [ -e held ]; do sleep 0.1; done
		squeue -h -o %k | sort -u
		scancel "$(squeue -h -r -o %i | grep _2)"
		wait $! || echo "status $?"
		rm hold; "$@"`)
	printed, _ := s.exits(0, filepath.Join(root, ".ci/with-slurm"), "sh", "cluster.sh", file, out)
	s.contains(printed, "a b\n", "shard 2/3", "is unfinished", "status 1", "reward a round")
	s.contains(s.read(out+"/slurm/shard-1.log"), "0 runs to do")
	s.contains(s.read(out+"/slurm/shard-2.log"), "1 runs to do, 1 already done")
	s.sameSummary("whole", out)
}

func TestADryRunPrintsAWorkingScriptAndMakesNothing(t *testing.T) {
	s := newSpace(t)
	const out = `a\b 'c'`
	s.run(0, "whole", small("random"))
	script, _ := s.exits(0, "cobrah", "submit", "e.yaml", "--out", out, "--shards", "1", "--dry-run", "--", "--partition=short")
	if _, err := os.Stat(s.path(out)); err == nil || strings.Count(script, "--partition=short") != 2 {
		t.Errorf("the folder was made, or an option lost:\n%s", script)
	}
	s.exits(0, "sh", "-ec", "sbatch() { SLURM_ARRAY_TASK_ID=1 sh; }\n"+script)
	s.sameSummary("whole", out)
}
