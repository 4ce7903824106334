// Package slurm sends an experiment to Slurm: a job array with a task for each
// shard, and a job that merges them.
package slurm

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/kballard/go-shellquote"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/fault"
)

// Sweep is an experiment to submit.
type Sweep struct {
	Name    string
	Host    string   // the cobrah program, by an absolute path
	WorkDir string   // that RunArgs are relative to
	Out     string   // the results folder, by an absolute path
	RunArgs []string // for `cobrah run`
	Shards  int
	Workers int      // 0 for the cores that Slurm gives a task
	Options []string // the user's, for sbatch
	Wait    bool
}

// job is the arguments and the standard input of one sbatch.
type job struct {
	args   []string
	script string
}

// Check refuses sbatch options that would undo the sweep's own.
func (s Sweep) Check() error {
	for _, option := range s.Options {
		if name, _, _ := strings.Cut(option, "="); slices.Contains([]string{"--array", "--wait", "--wrap", "-W"}, name) || strings.HasPrefix(option, "-a") {
			return fault.Inputf("%s cannot be passed to sbatch; cobrah submit sets it through --shards and --wait", option)
		}
	}
	return nil
}

// LogDir is where the jobs' output goes.
func (s Sweep) LogDir() string { return filepath.Join(s.Out, "slurm") }

// job wraps a command. log names its output both as sbatch and as a shell expand it.
func (s Sweep) job(name, sbatchLog, shellLog, command string, own ...string) job {
	output, redirect := filepath.Join(strings.ReplaceAll(s.LogDir(), "%", "%%"), sbatchLog), ""
	if strings.Contains(output, `\`) { // sbatch drops backslashes from a pattern
		output, redirect = os.DevNull, fmt.Sprintf("exec >%s/%s 2>&1\n", shellquote.Join(s.LogDir()), shellLog)
	}
	return job{
		slices.Concat([]string{"--job-name=" + name, "--output=" + output}, s.Options, []string{"--parsable"}, own),
		fmt.Sprintf("#!/bin/sh\n%scd %s || exit\nexec %s\n", redirect, shellquote.Join(s.WorkDir), command),
	}
}

func (s Sweep) array() job {
	workers := `"${SLURM_CPUS_PER_TASK:-1}"`
	if s.Workers > 0 {
		workers = strconv.Itoa(s.Workers)
	}
	const task = `"$SLURM_ARRAY_TASK_ID"`
	command := fmt.Sprintf("%s run --shard %s/%d --out %s/%[2]s --workers %[5]s %[6]s",
		shellquote.Join(s.Host), task, s.Shards, shellquote.Join(filepath.Join(s.Out, "shards")), workers, shellquote.Join(s.RunArgs...))
	return s.job("cobrah-"+s.Name, "shard-%a.log", "shard-"+task+".log", command, fmt.Sprintf("--array=1-%d", s.Shards))
}

// merge runs however the tasks ended: it names those that are missing, and a
// task whose plugin failed has still finished its other runs.
func (s Sweep) merge(arrayID string) job {
	words := []string{s.Host, "merge", "--out", s.Out}
	for shard := 1; shard <= s.Shards; shard++ {
		words = append(words, filepath.Join(s.Out, "shards", strconv.Itoa(shard)))
	}
	own := []string{"--dependency=afterany:" + arrayID}
	if s.Wait {
		own = append(own, "--wait")
	}
	return s.job("cobrah-"+s.Name+"-merge", "merge.log", "merge.log", shellquote.Join(words...), own...)
}

// Print writes, as a shell script, what Submit would do.
func (s Sweep) Print(w io.Writer) error {
	const placeholder = "ARRAYJOBID"
	show := func(j job) string {
		return fmt.Sprintf("sbatch %s <<'END_OF_JOB'\n%sEND_OF_JOB\n", shellquote.Join(j.args...), j.script)
	}
	_, err := fmt.Fprintf(w, "mkdir -p %s\ntouch %s\narray=$(%s)\n%s", shellquote.Join(s.LogDir()), shellquote.Join(filepath.Join(s.Out, results.LockName)),
		show(s.array()), strings.Replace(show(s.merge(placeholder)), placeholder, `"${array%%;*}"`, 1))
	return err
}

var jobID = regexp.MustCompile(`(?m)^\d+`)

// submit returns a job's id, which it may have even with an error.
func (j job) submit(ctx context.Context) (id string, err error) {
	cmd := exec.CommandContext(ctx, "sbatch", j.args...)
	cmd.Stdin, cmd.Stderr = strings.NewReader(j.script), os.Stderr
	out, err := cmd.Output()
	if id = jobID.FindString(string(out)); id == "" && err == nil {
		err = fmt.Errorf("it gave no job id, but %q", out)
	}
	return id, err
}

// Submit sends both jobs, and tells of them through say. With Wait it returns
// when the merge has ended, and copies that job's output to out.
func (s Sweep) Submit(ctx context.Context, say func(string, ...any), out io.Writer) error {
	if err := os.MkdirAll(s.LogDir(), 0o777); err != nil {
		return err
	}
	mergeLog := filepath.Join(s.LogDir(), "merge.log")
	_ = os.Remove(mergeLog)
	arrayID, err := s.array().submit(ctx)
	if err != nil {
		return fmt.Errorf("sbatch refused the job array: %w", err)
	}
	say("Submitted job array %s, of %d shards. Its logs go to %s.", arrayID, s.Shards, s.LogDir())
	mergeID, err := s.merge(arrayID).submit(ctx)
	if mergeID == "" {
		return fmt.Errorf("sbatch refused the merge job (%w); when job %s has ended, use `cobrah merge`", err, arrayID)
	}
	if !s.Wait {
		say("Submitted job %s, which will merge them into %s.", mergeID, s.Out)
		return err
	}
	log, _ := os.ReadFile(mergeLog)
	if _, writeErr := out.Write(log); err == nil {
		return writeErr
	}
	return fmt.Errorf("merge job %s failed (%w); the same command submits only what is left", mergeID, err)
}
