//go:build unix

package e2e

import (
	"fmt"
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

func TestSlurmWithATaskCancelledAndSubmittedAgain(t *testing.T) {
	s := newSpace(t)
	const file, out = `it's a $file; x.yaml`, `100%a "done" $(out)`
	// While the file hold exists, task 2's plugin waits, after its first policy has finished.
	s.write("gate.sh", `if [ "$SLURM_ARRAY_TASK_ID" = 2 ] && [ -e hold ] && [ -d "$1/shards/2/runs" ]; then touch held; sleep 3600; fi; exec rascal`)
	s.write(file, small(fmt.Sprintf("cucb, {name: gated, command: [sh, gate.sh, %q]}", out)))
	s.exits(0, "cobrah", "run", file, "--out", "whole")
	s.write("hold", "")
	printed := s.onCluster(`
		set -- cobrah submit "$1" --out "$2" --shards 3 --wait -- --time=5 --comment='a b'
		"$@" & until [ -e held ]; do sleep 0.1; done
		squeue -h -o %k | sort -u
		scancel "$(squeue -h -r -o %i | grep _2)"
		wait $! || echo "status $?"
		rm hold; "$@"`, file, out)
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

func TestSlurmSaysWhatIsQueuedAndWhy(t *testing.T) {
	s := newSpace(t)
	s.write("e.yaml", small(`{command: [sh, -c, "echo started >&2; exec rascal"]}`))
	s.contains(s.onCluster(`
		cobrah submit e.yaml --out many --shards 1001 || echo "status $?"

		cobrah submit e.yaml --out held --shards 2 --wait -- --hold --quiet 2>said &
		until grep -q 'will merge' said; do sleep 0.1; done
		kill -TERM $!; wait; cat said
		cobrah submit e.yaml --out held --shards 3 || echo "twice: status $?"
		echo "queued:" $(squeue -h -o %F | sort)
		eval "$(grep -o 'scancel.*' said)"

		cobrah submit e.yaml --out held --shards 1 --wait -- --exclusive --output=task.out`),
		"MaxArraySize is 1001, which allows at most 1000 shards\nstatus 2", "The jobs go on", "To cancel them: scancel 1 2\n",
		"already submitted", "cancel them with: scancel 1 2\ntwice: status 2", "queued: 1 2\n", "Their logs go to task.out", "reward a round")
	s.contains(s.read("task.out"), "4 runs to do")
	if logs := s.glob("held/shards/1/logs/*"); len(logs) != 2 {
		t.Errorf("a task with both of the node's CPUs must have two workers; its batches are %v", logs)
	}
}
