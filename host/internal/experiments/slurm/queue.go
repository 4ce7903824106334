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

	"cobrah/internal/fault"
	"cobrah/internal/files"
)

// jobID is what sbatch --parsable prints.
type jobID struct {
	number  string
	cluster string // empty unless sbatch was told of clusters
}

var parsable = regexp.MustCompile(`^(\d+)(?:;(\S+))?`)

func parseJobID(line string) (id jobID, ok bool) {
	match := parsable.FindStringSubmatch(line)
	if match == nil {
		return jobID{}, false
	}
	return jobID{number: match[1], cluster: match[2]}, true
}

// clusterOption sends a Slurm command to the job's cluster. It is empty for the default one.
func (id jobID) clusterOption() []string {
	if id.cluster == "" {
		return nil
	}
	return []string{"--clusters=" + id.cluster}
}

// jobIDs holds the jobs that one command queued: the array, and then the merge.
type jobIDs []jobID

// recordPath is the file in a results folder that lists its last submission.
func recordPath(out string) string { return filepath.Join(out, "slurm", "jobs") }

func (jobs jobIDs) save(out string) error {
	var text []byte
	for _, id := range jobs {
		text = fmt.Appendf(text, "%s;%s\n", id.number, id.cluster)
	}
	return files.Write(recordPath(out), text)
}

// lastSubmission returns the jobs last queued for a results folder, if any.
func lastSubmission(out string) jobIDs {
	var jobs jobIDs
	record, _ := os.ReadFile(recordPath(out))
	for line := range strings.Lines(string(record)) {
		if id, ok := parseJobID(line); ok {
			jobs = append(jobs, id)
		}
	}
	return jobs
}

// cancelCommand is the line of shell that cancels the jobs, each on its own cluster.
func (jobs jobIDs) cancelCommand() string {
	var commands []string
	for i, id := range jobs {
		if i == 0 || id.cluster != jobs[i-1].cluster {
			words := append([]string{"scancel"}, id.clusterOption()...)
			commands = append(commands, strings.Join(words, " "))
		}
		commands[len(commands)-1] += " " + id.number
	}
	return strings.Join(commands, "; ")
}

// CheckIdle refuses a folder that jobs of an earlier submission are still to write to.
func (s Submission) CheckIdle(ctx context.Context, say func(string, ...any)) error {
	var live jobIDs
	for _, id := range lastSubmission(s.Out) {
		isLive, err := id.isLive(ctx)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			say("note: squeue cannot tell whether the earlier job %s has ended (%v)", id.number, err)
		}
		if isLive {
			live = append(live, id)
		}
	}
	if live == nil {
		return nil
	}
	return fault.Inputf("%s is already submitted, and its jobs are still queued or running; "+
		"wait for them, or cancel them with: %s", s.Out, live.cancelCommand())
}

// isLive asks squeue whether the job, or any task of it, has yet to end.
func (id jobID) isLive(ctx context.Context) (bool, error) {
	args := append(id.clusterOption(), "--noheader", "--format=%F %T", "--states=all", "--jobs="+id.number)
	cmd := exec.CommandContext(ctx, "squeue", args...)
	cmd.Env = environmentWithout(isWithheldFromSqueue)
	listed, err := cmd.CombinedOutput()
	if err == nil {
		return listsAsLive(string(listed), id.number), nil
	}
	if strings.Contains(string(listed), "Invalid job id") { // it ended so long ago that Slurm has forgotten it
		return false, nil
	}
	return false, err
}

// endedStates are the states in squeue's manual in which a job has no process and will get none. Every other
// counts as live: COMPLETING, in which processes may still write, and any state that a later Slurm adds.
var endedStates = []string{
	"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT",
}

// listsAsLive reads squeue's lines of a job's number and its state.
func listsAsLive(listed, number string) bool {
	for line := range strings.Lines(listed) {
		words := strings.Fields(line)
		if len(words) == 2 && words[0] == number && !slices.Contains(endedStates, words[1]) {
			return true
		}
	}
	return false
}
