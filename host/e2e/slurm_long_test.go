//go:build unix && long

package e2e

import (
	"fmt"
	"strings"
	"testing"
)

func TestLongSlurmWithATaskCancelledAndSubmittedAgain(t *testing.T) {
	s := newSpace(t)
	const file, out = `it's a $file; x.yaml`, `100%a "done" $(out)`
	// While the file hold exists, task 2's plugin waits, after cucb has finished. The trained runs come last.
	s.write("gate.sh", `
		if [ "$SLURM_ARRAY_TASK_ID" = 2 ] && [ -e hold ] && [ -d "$1/shards/2/runs" ]; then
			touch held
			sleep 3600
		fi
		exec rascal`)
	gated := fmt.Sprintf("{name: gated, command: [sh, gate.sh, %q]}", out)
	s.write(file, small("cucb, {command: [pupil], train: {rounds: 50}, tune: {contrary: [no, yes]}}, "+gated))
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
	s.contains(s.read(out+"/slurm/shard-2.log"), "3 runs to do, 1 already done")
	s.sameSummary("whole", out)
}

func TestLongTheGuideToClustersGivesTheResultsOfOneMachine(t *testing.T) {
	s := newSpace(t)
	const guide = "docs/guides/clusters.md"
	s.write("sweep.yaml", s.blocks(guide, "yaml")[0])
	s.exits(0, "cobrah", "run", "sweep.yaml", "--out", "alone")

	steps := s.blocks(guide, "sh")
	s.exits(0, "sh", "-ec", steps[0]+steps[1])
	s.sameSummary("alone", "whole")

	// A real queue would take a minute, so each job's script is run here, once for each task.
	const sbatch = `sbatch() { cat >job.sh; for i in 1 2 3; do SLURM_ARRAY_TASK_ID=$i sh job.sh || exit; done; }`
	s.contains(steps[2], "--wait")
	script, _ := s.exits(0, "sh", "-ec", strings.Replace(steps[2], "--wait", "--dry-run", 1))
	s.exits(0, "sh", "-ec", sbatch+"\n"+script)
	s.sameSummary("alone", "results/sweep")
}
