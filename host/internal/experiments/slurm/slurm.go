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

// LogDir is where the jobs' output goes.
func (s Sweep) LogDir() string { return filepath.Join(s.Out, "slurm") }

// job wraps a command. Its log is named both as sbatch and as a shell expand it,
// and with keepLog the user's options cannot move it.
func (s Sweep) job(name, sbatchLog, shellLog, command string, keepLog bool, last ...string) job {
	output, redirect := filepath.Join(strings.ReplaceAll(s.LogDir(), "%", "%%"), sbatchLog), ""
	diverted := s.Options.output != "" || s.Options.errors != ""
	if strings.Contains(output, `\`) { // sbatch drops backslashes from a pattern
		output = os.DevNull
		if keepLog || s.Options.output == "" {
			redirect = fmt.Sprintf("exec >%s/%s", shellquote.Join(s.LogDir()), shellLog)
			if keepLog || !diverted {
				redirect += " 2>&1"
			}
			redirect += "\n"
		}
	}
	if keepLog && diverted {
		last = append([]string{"--output=" + output, "--error=" + output}, last...)
	}
	return job{
		slices.Concat([]string{"--job-name=" + name, "--output=" + output}, s.Options.words, []string{"--parsable"}, last),
		fmt.Sprintf("#!/bin/sh\n%scd %s || exit\nexec %s\n", redirect, shellquote.Join(s.WorkDir), command),
	}
}

func (s Sweep) array() job {
	workers := `"${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}"` // only --cpus-per-task sets the first
	if s.Workers > 0 {
		workers = strconv.Itoa(s.Workers)
	}
	const task = `"$SLURM_ARRAY_TASK_ID"`
	command := fmt.Sprintf("%s run --shard %s/%d --out %s/%[2]s --workers %[5]s %[6]s",
		shellquote.Join(s.Host), task, s.Shards, shellquote.Join(filepath.Join(s.Out, "shards")), workers, shellquote.Join(s.RunArgs...))
	return s.job("cobrah-"+s.Name, "shard-%a.log", "shard-"+task+".log", command, false, fmt.Sprintf("--array=1-%d", s.Shards))
}

// merge runs however the tasks ended: it names those that are missing, and a
// task whose plugin failed has still finished its other runs. It keeps its own log,
// since a pattern of the user's could give it a task's file to overwrite.
func (s Sweep) merge(array jobID) job {
	words := []string{s.Host, "merge", "--out", s.Out}
	for shard := 1; shard <= s.Shards; shard++ {
		words = append(words, filepath.Join(s.Out, "shards", strconv.Itoa(shard)))
	}
	// Of several clusters sbatch picks one for each job, and a job's number means nothing on another.
	own := append([]string{"--dependency=afterany:" + array.number}, array.clusterOption()...)
	if s.Wait {
		own = append(own, "--wait")
	}
	return s.job("cobrah-"+s.Name+"-merge", "merge.log", "merge.log", shellquote.Join(words...), true, own...)
}
