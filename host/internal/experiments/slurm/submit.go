package slurm

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"cobrah/internal/fault"
)

// Submit queues the array and the merge job, and tells the user of each through say. It calls release, which unlocks
// the results folder, once a second submission would find the array on record. With Wait it returns when the merge
// job has ended, and copies that job's output to out.
func (s Submission) Submit(ctx context.Context, release func(), say func(string, ...any), out io.Writer) (err error) {
	if err := os.MkdirAll(s.LogDir(), 0o777); err != nil {
		return err
	}
	mergeLog := filepath.Join(s.LogDir(), mergeLogName)
	_ = os.Remove(mergeLog) // so that an earlier merge's log is never shown as this one's

	var jobs jobIDs
	record := func(id jobID) {
		jobs = append(jobs, id)
		if err := jobs.save(s.Out); err != nil {
			say("note: cannot record job %s in %s, so a second submission will not know of it", id.number, s.LogDir())
		}
	}
	defer func() {
		interrupted := err != nil && ctx.Err() != nil
		if interrupted && jobs != nil {
			say("The jobs go on without this command, and write to %s. To cancel them: %s", s.Out, jobs.cancelCommand())
		}
	}()

	complaint, err := s.array().submit(ctx, record)
	if len(jobs) == 0 {
		return s.explainRefusal(ctx, complaint, err)
	}
	array := jobs[0]
	release()
	say("Submitted job array %s, of %d shards. %s", array.number, s.Shards, s.whereLogsGo())

	_, err = s.merge(array).submit(ctx, func(id jobID) {
		record(id)
		say("Submitted job %s, which will merge them into %s.", id.number, s.Out)
	})
	if len(jobs) == 1 {
		return fmt.Errorf("sbatch did not queue the merge job (%w); when job %s has ended, use `cobrah merge`",
			err, array.number)
	}
	if !s.Wait || ctx.Err() != nil {
		return err
	}

	// The merge has ended, and sbatch has passed on its status.
	log, _ := os.ReadFile(mergeLog)
	_, writeErr := out.Write(log)
	if err != nil {
		return fmt.Errorf("merge job %s failed (%w); the same command submits only what is left", jobs[1].number, err)
	}
	return writeErr
}

func (s Submission) whereLogsGo() string {
	if !s.Options.moveLogs() {
		return fmt.Sprintf("Its logs go to %s.", s.LogDir())
	}
	output := s.Options.output
	if output == "" {
		output = s.LogDir()
	}
	if s.Options.errors == "" {
		return fmt.Sprintf("Their logs go to %s, and the merge's to %s.", output, s.LogDir())
	}
	return fmt.Sprintf("Their messages go to %s, any other output to %s, and the merge's log to %s.",
		s.Options.errors, output, s.LogDir())
}

var errNoID = errors.New("sbatch reported no error but gave no job id, so look with squeue whether the job is queued")

// submit calls accepted as soon as the job has an id, which with --wait is long
// before sbatch ends. It returns what sbatch complained of.
func (j job) submit(ctx context.Context, accepted func(jobID)) (complaint string, err error) {
	var stderr strings.Builder
	cmd := exec.CommandContext(ctx, "sbatch", j.args...)
	cmd.Env = environmentWithout(isWithheldFromSbatch)
	cmd.Stdin = strings.NewReader(j.script)
	cmd.Stderr = io.MultiWriter(os.Stderr, &stderr)
	stdout, err := cmd.StdoutPipe()
	if err != nil {
		return "", err
	}
	if err := cmd.Start(); err != nil {
		return "", err
	}

	hasID := false
	lines := bufio.NewScanner(stdout)
	for lines.Scan() {
		if id, ok := parseJobID(lines.Text()); ok && !hasID {
			hasID = true
			accepted(id)
		}
	}
	err = cmd.Wait()
	if err == nil && !hasID {
		err = errNoID
	}
	return stderr.String(), err
}

// explainRefusal words why sbatch did not queue the array.
func (s Submission) explainRefusal(ctx context.Context, complaint string, err error) error {
	if errors.Is(err, errNoID) {
		return err
	}
	if !strings.Contains(complaint, "job array specification") {
		return fmt.Errorf("sbatch refused the job array: %w", err)
	}
	config, _ := exec.CommandContext(ctx, "scontrol", "show", "config").Output()
	return explainArraySize(s.Shards, string(config))
}

// arrayLimits are the settings of a cluster that bound an array.
var arrayLimits = []struct {
	name    string
	pattern *regexp.Regexp // finds its value in what `scontrol show config` prints
	unused  int            // how many fewer shards it allows than its value
}{
	// MaxArraySize counts the tasks' numbers from 0, and shards start at 1.
	{name: "MaxArraySize", pattern: regexp.MustCompile(`(?m)^MaxArraySize\s*= (\d+)`), unused: 1},
	{name: "max_array_tasks", pattern: regexp.MustCompile(`max_array_tasks=(\d+)`)},
}

func explainArraySize(shards int, config string) error {
	for _, limit := range arrayLimits {
		match := limit.pattern.FindStringSubmatch(config)
		if match == nil {
			continue
		}
		value, _ := strconv.Atoi(match[1])
		most := max(0, value-limit.unused)
		if shards > most {
			return fault.Inputf("--shards is %d, but this cluster's %s is %d, which allows at most %d shards",
				shards, limit.name, value, most)
		}
	}
	return fault.Inputf("sbatch refused an array of %d tasks; "+
		"--shards must be below the cluster's MaxArraySize, which is 1001 by default", shards)
}
