package slurm

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/kballard/go-shellquote"

	"cobrah/host/internal/experiments/results"
)

// Print writes, as a shell script, what Submit would do.
func (s Sweep) Print(w io.Writer) error {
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
