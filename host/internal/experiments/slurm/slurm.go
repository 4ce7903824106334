// Package slurm sends an experiment to Slurm: a job array with a task for each
// shard, and a job that merges them.
package slurm

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/kballard/go-shellquote"
)

// Sweep is an experiment to submit.
type Sweep struct {
	Name    string
	Host    string   // the cobrah program, by an absolute path
	WorkDir string   // that RunArgs are relative to
	Out     string   // the results folder, by an absolute path
	RunArgs []string // for `cobrah run`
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
func (s Sweep) LogDir() string { return filepath.Join(s.Out, "slurm") }

func (s Sweep) shardsDir() string { return filepath.Join(s.Out, "shards") }

// array has a task for each shard. The user's options may move their logs.
func (s Sweep) array() job {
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

// merge runs however the tasks ended: it names those that are missing, and a
// task whose plugin failed has still finished its other runs.
func (s Sweep) merge(array jobID) job {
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

// sbatchArgs relies on the last of two like options winning: the user's override the defaults, but not the job's own.
func (s Sweep) sbatchArgs(name, log string, own []string) []string {
	defaults := []string{"--job-name=" + name, "--output=" + log}
	return slices.Concat(defaults, s.Options.words, []string{"--parsable"}, own)
}

func (s Sweep) script(redirect, command string) string {
	return fmt.Sprintf("#!/bin/sh\n%scd %s || exit\nexec %s\n", redirect, shellquote.Join(s.WorkDir), command)
}

// sbatchCanNameLogs is false of a folder with a backslash in its path, which sbatch would drop.
// A job's script then opens the log itself.
func (s Sweep) sbatchCanNameLogs() bool { return !strings.Contains(s.LogDir(), `\`) }

// logPattern is the value of sbatch's --output, in which % is special.
func (s Sweep) logPattern(name string) string {
	if !s.sbatchCanNameLogs() {
		return os.DevNull
	}
	return filepath.Join(strings.ReplaceAll(s.LogDir(), "%", "%%"), name)
}

// redirectTo is the line of shell that opens a log. The shell expands its name.
func (s Sweep) redirectTo(name string, withErrors bool) string {
	line := "exec >" + shellquote.Join(s.LogDir()) + "/" + name
	if withErrors {
		line += " 2>&1"
	}
	return line + "\n"
}
