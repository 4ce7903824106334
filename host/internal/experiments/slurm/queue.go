package slurm

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"cobrah/internal/atomicfile"
	"cobrah/internal/fault"
)

// jobID is what sbatch --parsable prints: a number, and the cluster if there are several.
type jobID struct{ number, cluster string }

var parsable = regexp.MustCompile(`^(\d+)(?:;(\S+))?`)

func parseJobID(line string) (id jobID, ok bool) {
	match := parsable.FindStringSubmatch(line)
	if match == nil {
		return id, false
	}
	return jobID{match[1], match[2]}, true
}

// queued is the jobs of one submission.
type queued []jobID

func recordOf(out string) string { return filepath.Join(out, "slurm", "jobs") }

func (q queued) save(out string) error {
	var text []byte
	for _, id := range q {
		text = fmt.Appendf(text, "%s;%s\n", id.number, id.cluster)
	}
	return atomicfile.Write(recordOf(out), text)
}

// arguments returns the jobs' numbers, and the option that names their cluster if they need one.
func (q queued) arguments() (numbers, cluster []string) {
	for _, id := range q {
		if numbers = append(numbers, id.number); id.cluster != "" {
			cluster = []string{"--clusters=" + id.cluster}
		}
	}
	return numbers, cluster
}

func (q queued) cancellation() string {
	numbers, cluster := q.arguments()
	return strings.Join(slices.Concat([]string{"scancel"}, cluster, numbers), " ")
}

// CheckIdle refuses a folder that jobs of an earlier submission are still to write to.
func (s Sweep) CheckIdle(ctx context.Context, say func(string, ...any)) error {
	var earlier queued
	record, _ := os.ReadFile(recordOf(s.Out))
	for line := range strings.Lines(string(record)) {
		if id, ok := parseJobID(line); ok {
			earlier = append(earlier, id)
		}
	}
	if earlier == nil {
		return nil
	}
	numbers, cluster := earlier.arguments()
	cmd := exec.CommandContext(ctx, "squeue", append(cluster, "--noheader", "--format=%F", "--jobs="+strings.Join(numbers, ","),
		"--states=PENDING,CONFIGURING,RUNNING,SUSPENDED,STOPPED,REQUEUED,REQUEUE_HOLD,RESIZING")...)
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SQUEUE_") }) // they would filter the list
	listed, err := cmd.CombinedOutput()
	if err != nil && !strings.Contains(string(listed), "Invalid job id") { // which is one that Slurm has forgotten
		say("note: squeue cannot tell whether the earlier jobs %s have ended (%v)", strings.Join(numbers, " and "), err)
		return ctx.Err()
	}
	live := slices.DeleteFunc(earlier, func(id jobID) bool { return !slices.Contains(strings.Fields(string(listed)), id.number) })
	if len(live) == 0 {
		return nil
	}
	return fault.Inputf("%s is already submitted, and its jobs are still queued or running; wait for them, or cancel them with: %s", s.Out, live.cancellation())
}
