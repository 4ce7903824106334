package slurm

import (
	"os"
	"slices"
	"strings"
)

// withheldFromSbatch are the variables that would undo the sweep's own settings. The rest of sbatch's input variables
// are the user's to set, or are overridden on its command line.
var withheldFromSbatch = []string{
	"SBATCH_ARRAY_INX",    // would make the merge an array
	"SBATCH_WAIT",         // would hold back the merge until the array had ended
	"SLURM_CPUS_PER_TASK", // of a job that submits, would pass for the tasks' own and set their workers
}

func steersSbatch(name string) bool { return slices.Contains(withheldFromSbatch, name) }

// steersSqueue is true of the variables that would filter squeue's list, or send it to another cluster.
func steersSqueue(name string) bool {
	return strings.HasPrefix(name, "SQUEUE_") || name == "SLURM_CLUSTERS"
}

// environmentWithout returns this process's environment, less the variables whose names are unwanted.
func environmentWithout(unwanted func(name string) bool) []string {
	return slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return unwanted(name)
	})
}
