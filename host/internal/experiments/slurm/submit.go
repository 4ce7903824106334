package slurm

import (
	"bufio"
	"cmp"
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

// Submit sends both jobs, and tells of them through say. It calls release once a
// second submission would find them. With Wait it returns when the merge has
// ended, and copies that job's output to out.
func (s Sweep) Submit(ctx context.Context, release func(), say func(string, ...any), out io.Writer) (err error) {
	if err := os.MkdirAll(s.LogDir(), 0o777); err != nil {
		return err
	}
	mergeLog := filepath.Join(s.LogDir(), "merge.log")
	_ = os.Remove(mergeLog)
	var jobs submission
	defer func() {
		if err != nil && ctx.Err() != nil && jobs != nil {
			say("The jobs go on without this command, and write to %s. To cancel them: %s", s.Out, jobs.cancelCommand())
		}
	}()
	enter := func(id jobID) {
		if jobs = append(jobs, id); jobs.save(s.Out) != nil {
			say("note: cannot record job %s in %s, so a second submission will not know of it", id.number, s.LogDir())
		}
	}
	if complaint, err := s.array().submit(ctx, enter); jobs == nil {
		return s.explainRefusal(ctx, complaint, err)
	}
	release()
	say("Submitted job array %s, of %d shards. %s", jobs[0].number, s.Shards, s.whereLogsGo())
	_, err = s.merge(jobs[0]).submit(ctx, func(id jobID) {
		enter(id)
		say("Submitted job %s, which will merge them into %s.", id.number, s.Out)
	})
	if len(jobs) < 2 {
		return fmt.Errorf("sbatch did not queue the merge job (%w); when job %s has ended, use `cobrah merge`", err, jobs[0].number)
	}
	if !s.Wait || ctx.Err() != nil {
		return err
	}
	log, _ := os.ReadFile(mergeLog)
	if _, writeErr := out.Write(log); err == nil {
		return writeErr
	}
	return fmt.Errorf("merge job %s failed (%w); the same command submits only what is left", jobs[1].number, err)
}

func (s Sweep) whereLogsGo() string {
	o := s.Options
	switch {
	case o.errors != "":
		return fmt.Sprintf("Their messages go to %s, any other output to %s, and the merge's log to %s.", o.errors, cmp.Or(o.output, s.LogDir()), s.LogDir())
	case o.output != "":
		return fmt.Sprintf("Their logs go to %s, and the merge's to %s.", o.output, s.LogDir())
	}
	return fmt.Sprintf("Its logs go to %s.", s.LogDir())
}

// submit calls accepted as soon as the job has an id, which with --wait is long
// before sbatch ends. It returns what sbatch complained of.
func (j job) submit(ctx context.Context, accepted func(jobID)) (complaint string, err error) {
	var stderr strings.Builder
	cmd := exec.CommandContext(ctx, "sbatch", j.args...)
	cmd.Env = environmentWithout(steersSbatch)
	cmd.Stdin, cmd.Stderr = strings.NewReader(j.script), io.MultiWriter(os.Stderr, &stderr)
	stdout, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		return "", err
	}
	found := false
	for lines := bufio.NewScanner(stdout); lines.Scan(); {
		if id, ok := parseJobID(lines.Text()); ok && !found {
			found = true
			accepted(id)
		}
	}
	if err = cmd.Wait(); err == nil && !found {
		err = errNoID
	}
	return stderr.String(), err
}

var errNoID = errors.New("sbatch reported no error but gave no job id, so look with squeue whether the job is queued")

var arrayLimits = regexp.MustCompile(`(?m)^MaxArraySize\s*= (\d+)|max_array_tasks=(\d+)`)

func (s Sweep) explainRefusal(ctx context.Context, complaint string, err error) error {
	if errors.Is(err, errNoID) {
		return err
	}
	if !strings.Contains(complaint, "job array specification") {
		return fmt.Errorf("sbatch refused the job array: %w", err)
	}
	config, _ := exec.CommandContext(ctx, "scontrol", "show", "config").Output()
	for _, match := range arrayLimits.FindAllStringSubmatch(string(config), -1) {
		most, _ := strconv.Atoi(match[1] + match[2])
		setting := fmt.Sprint("max_array_tasks is ", most)
		if match[1] != "" { // it bounds the tasks' numbers, and ours start at 1
			setting, most = fmt.Sprint("MaxArraySize is ", most), max(0, most-1)
		}
		if s.Shards > most {
			return fault.Inputf("--shards is %d, but this cluster's %s, which allows at most %d shards", s.Shards, setting, most)
		}
	}
	return fault.Inputf("sbatch refused an array of %d tasks; --shards must be below the cluster's MaxArraySize, which is 1001 by default", s.Shards)
}
