// Package slurm sends an experiment to Slurm: a job array with a task for each
// shard, and a job that merges them.
package slurm

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/kballard/go-shellquote"

	"cobrah/host/internal/experiments/results"
)

// Submission is an experiment to send to Slurm, and how to run it there.
type Submission struct {
	Name    string
	Host    string   // the cobrah program, by an absolute path
	WorkDir string   // the folder that RunArgs are relative to
	Out     string   // the results folder, by an absolute path
	RunArgs []string // the arguments of each task's `cobrah run`
	Shards  int
	Workers int // 0 for the cores that Slurm gives a task
	Options Options
	Wait    bool
}

// job is the arguments and the standard input of one sbatch.
type job struct {
	args   []string
	script string
}

const mergeLogName = "merge.log"

// LogDir is where the jobs' output goes.
func (s Submission) LogDir() string { return filepath.Join(s.Out, "slurm") }

func (s Submission) shardsDir() string { return filepath.Join(s.Out, "shards") }

// array returns the job array, which has a task for each shard. The user's options may move the tasks' logs.
func (s Submission) array() job {
	const task = `"$SLURM_ARRAY_TASK_ID"`
	workers := `"${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}"` // only --cpus-per-task sets the first
	if s.Workers > 0 {
		workers = strconv.Itoa(s.Workers)
	}
	command := []string{
		shellquote.Join(s.Host), "run",
		"--shard", task + "/" + strconv.Itoa(s.Shards),
		"--out", shellquote.Join(s.shardsDir()) + "/" + task,
		"--workers", workers,
		shellquote.Join(s.RunArgs...),
	}

	redirect := ""
	if !s.sbatchCanNameLogs() && s.Options.output == "" {
		redirect = s.redirectTo("shard-"+task+".log", s.Options.errors == "")
	}
	own := []string{fmt.Sprintf("--array=1-%d", s.Shards)}
	return job{
		args:   s.sbatchArgs("cobrah-"+s.Name, s.logPattern("shard-%a.log"), own),
		script: s.script(redirect, strings.Join(command, " ")),
	}
}

// merge returns the job that merges the shards. It runs however the tasks ended: it names the shards that are
// missing, and a task whose plugin failed has still finished its other runs.
func (s Submission) merge(array jobID) job {
	command := []string{s.Host, "merge", "--out", s.Out}
	for shard := 1; shard <= s.Shards; shard++ {
		command = append(command, filepath.Join(s.shardsDir(), strconv.Itoa(shard)))
	}

	log := s.logPattern(mergeLogName)
	var own []string
	if s.Options.moveLogs() { // a pattern of the user's could give the merge a task's file to overwrite
		own = append(own, "--output="+log, "--error="+log)
	}
	own = append(own, "--dependency=afterany:"+array.number)
	// Of several clusters sbatch picks one for each job, and a job's number means nothing on another.
	own = append(own, array.clusterOption()...)
	if s.Wait {
		own = append(own, "--wait")
	}

	redirect := ""
	if !s.sbatchCanNameLogs() {
		redirect = s.redirectTo(mergeLogName, true)
	}
	return job{
		args:   s.sbatchArgs("cobrah-"+s.Name+"-merge", log, own),
		script: s.script(redirect, shellquote.Join(command...)),
	}
}

// sbatchArgs orders a job's options. When an option is given twice sbatch takes the last,
// so the user's options override the defaults, but not the job's own options.
func (s Submission) sbatchArgs(name, log string, own []string) []string {
	defaults := []string{"--job-name=" + name, "--output=" + log}
	return slices.Concat(defaults, s.Options.words, []string{"--parsable"}, own)
}

func (s Submission) script(redirect, command string) string {
	return fmt.Sprintf("#!/bin/sh\n%scd %s || exit\nexec %s\n", redirect, shellquote.Join(s.WorkDir), command)
}

// sbatchCanNameLogs is false of a folder with a backslash in its path, which sbatch would drop.
// A job's script then opens the log itself.
func (s Submission) sbatchCanNameLogs() bool { return !strings.Contains(s.LogDir(), `\`) }

// logPattern is the value of sbatch's --output, in which % is special.
func (s Submission) logPattern(name string) string {
	if !s.sbatchCanNameLogs() {
		return os.DevNull
	}
	return filepath.Join(strings.ReplaceAll(s.LogDir(), "%", "%%"), name)
}

// redirectTo returns the line of shell that opens a log. The shell expands the log's name.
func (s Submission) redirectTo(name string, withErrors bool) string {
	line := "exec >" + shellquote.Join(s.LogDir()) + "/" + name
	if withErrors {
		line += " 2>&1"
	}
	return line + "\n"
}

// Print writes, as a shell script, what Submit would do.
func (s Submission) Print(w io.Writer) error {
	// Only the shell will know the array's id, which is NUMBER or NUMBER;CLUSTER.
	const placeholder = "ARRAYJOBID"
	const findCluster = `case $array in *\;*) cluster=${array#*;} ;; *) cluster= ;; esac`
	const numberAndCluster = `"${array%%;*}" ${cluster:+"--clusters=$cluster"}`
	merge := s.merge(jobID{number: placeholder}).shellCommand()

	lines := []string{
		"unset " + strings.Join(withheldFromSbatch, " "),
		"mkdir -p " + shellquote.Join(s.LogDir()),
		"touch " + shellquote.Join(filepath.Join(s.Out, results.LockName)),
		"array=$(" + s.array().shellCommand() + "\n)",
		findCluster,
		strings.Replace(merge, "afterany:"+placeholder, "afterany:"+numberAndCluster, 1),
	}
	_, err := fmt.Fprintln(w, strings.Join(lines, "\n"))
	return err
}

// shellCommand is the job's sbatch, with its script as a here-document.
func (j job) shellCommand() string {
	return fmt.Sprintf("sbatch %s <<'END_OF_JOB'\n%sEND_OF_JOB", shellquote.Join(j.args...), j.script)
}
