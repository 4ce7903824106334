//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// cluster guards the private cluster's ports.
var cluster sync.Mutex

// onCluster runs a shell script beside a private Slurm, and returns all that it prints.
func (s *space) onCluster(script string, args ...string) string {
	s.Helper()
	need(s.T, "slurm")
	cluster.Lock()
	defer cluster.Unlock()
	s.write("cluster.sh", "exec 2>&1\n"+script)
	printed, _ := s.exits(0, append([]string{filepath.Join(root, ".ci/with-slurm"), "sh", "cluster.sh"}, args...)...)
	return printed
}

func TestADryRunPrintsAWorkingScriptAndMakesNothing(t *testing.T) {
	s := newSpace(t)
	const out = `a\b 'c'`
	s.run(0, "whole", small("random"))
	script, _ := s.exits(0, "cobrah", "submit", "e.yaml", "--out", out, "--shards", "1",
		"--dry-run", "--", "--partition=short")
	if _, err := os.Stat(s.path(out)); err == nil || strings.Count(script, "--partition=short") != 2 {
		t.Errorf("the folder was made, or an option lost:\n%s", script)
	}
	s.exits(0, "sh", "-ec", "sbatch() { SLURM_ARRAY_TASK_ID=1 sh; }\n"+script)
	s.sameSummary("whole", out)
}

func TestSlurmSaysWhatIsQueuedAndWhy(t *testing.T) {
	s := newSpace(t)
	s.write("e.yaml", small(`{command: [sh, -c, "echo started >&2; exec rascal"]}`))
	printed := s.onCluster(`
		cobrah submit e.yaml --out many --shards 1001 || echo "status $?"

		cobrah submit e.yaml --out held --shards 2 --wait -- --hold --quiet 2>said &
		until grep -q 'will merge' said; do sleep 0.1; done
		kill -TERM $!; wait; cat said
		cobrah submit e.yaml --out held --shards 3 || echo "twice: status $?"
		echo "queued:" $(squeue -h -o %F | sort)
		eval "$(grep -o 'scancel.*' said)"

		cobrah submit e.yaml --out held --shards 1 --wait -- --exclusive --output=task.out`)
	s.contains(printed, "MaxArraySize is 1001, which allows at most 1000 shards\nstatus 2")
	s.contains(printed, "The jobs go on", "To cancel them: scancel 1 2\n")
	s.contains(printed, "already submitted", "cancel them with: scancel 1 2\ntwice: status 2", "queued: 1 2\n")
	s.contains(printed, "Their logs go to task.out", "reward a round")
	s.contains(s.read("task.out"), "4 runs to do")
	if logs := s.glob("held/shards/1/logs/*"); len(logs) != 2 {
		t.Errorf("a task with both of the node's CPUs must have two workers; its batches are %v", logs)
	}
}

func TestSlurmJobsAreLiveWhileCompletingAndTheMergeIsNoArray(t *testing.T) {
	s := newSpace(t)
	s.write("e.yaml", small("random"))
	// Once cancelled, this job is COMPLETING until the file "go" appears.
	s.write("stubborn.sh", "#!/bin/sh\ntrap '' TERM; touch started; until [ -e go ]; do sleep 0.1; done")
	printed := s.onCluster(`
		SBATCH_ARRAY_INX=1-3 cobrah submit e.yaml --out out --shards 2 -- --hold
		echo "queued:" $(squeue -h -r -o %i | sort)
		scancel 1 2

		job=$(sbatch --parsable stubborn.sh)
		echo "$job;" >out/slurm/jobs
		until [ -e started ]; do sleep 0.1; done
		scancel "$job"
		echo "state:" $(squeue -h -j "$job" -o %T)
		cobrah submit e.yaml --out out --shards 2 -- --hold || echo "completing: status $?"

		touch go
		while [ -n "$(squeue -h -j "$job")" ]; do sleep 0.1; done
		cobrah submit e.yaml --out out --shards 2 -- --hold && echo "ended: accepted"`)
	s.contains(printed, "queued: 1_1 1_2 2\n", "state: COMPLETING\n", "completing: status 2", "ended: accepted")
}
