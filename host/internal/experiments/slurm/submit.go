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
	"strings"
)

// Submit sends both jobs, and tells of them through say. It calls release once a
// second submission would find them. With Wait it returns when the merge has
// ended, and copies that job's output to out.
func (s Sweep) Submit(ctx context.Context, release func(), say func(string, ...any), out io.Writer) (err error) {
	if err := os.MkdirAll(s.LogDir(), 0o777); err != nil {
		return err
	}
	mergeLog := filepath.Join(s.LogDir(), mergeLogName)
	_ = os.Remove(mergeLog) // so that an earlier one is never shown as this merge's

	var jobs submission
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

func (s Sweep) whereLogsGo() string {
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
	cmd.Env = environmentWithout(steersSbatch)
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
