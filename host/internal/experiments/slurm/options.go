package slurm

import (
	"os"
	"slices"
	"strings"

	"cobrah/internal/fault"
)

// Options is the user's options for sbatch.
type Options struct {
	words          []string
	output, errors string // the values of --output and --error, if the user gave them
}

func (o Options) moveLogs() bool { return o.output != "" || o.errors != "" }

// spelling is how sbatch lets an option be shortened.
type spelling struct {
	letter      byte // 0 if the option has no short form
	leastPrefix int  // how many letters tell its long name from sbatch's others
}

// watched holds the options of sbatch that ParseOptions refuses, drops or reads.
var watched = map[string]spelling{
	"array":     {letter: 'a', leastPrefix: 2},
	"error":     {letter: 'e', leastPrefix: 2},
	"help":      {letter: 'h', leastPrefix: 2},
	"output":    {letter: 'o', leastPrefix: 2},
	"quiet":     {letter: 'Q', leastPrefix: 2},
	"test-only": {leastPrefix: 2},
	"usage":     {leastPrefix: 3},
	"version":   {letter: 'V', leastPrefix: 4},
	"wait":      {letter: 'W', leastPrefix: 4},
	"wrap":      {leastPrefix: 2},
}

// switches is sbatch's letters that take no value, and so may have others behind them.
const switches = "hHOQsvVW"

// ParseOptions refuses options that would undo cobrah's own. It drops --quiet,
// which would withhold the jobs' ids; sbatch's own output is never shown anyway.
func ParseOptions(words []string) (Options, error) {
	const refused = "%s cannot be passed to sbatch"
	o := Options{errors: os.Getenv("SBATCH_ERROR")}
	words = separateSwitches(words)
	for i, word := range words {
		name, value := identify(word)
		if value == "" && i+1 < len(words) {
			value = words[i+1]
		}
		switch name {
		case "array", "wait", "wrap":
			return o, fault.Inputf(refused+"; cobrah submit sets it through --shards and --wait", word)
		case "test-only", "help", "usage", "version":
			return o, fault.Inputf(refused+", which would then queue nothing; to see the jobs, use --dry-run", word)
		case "quiet":
			continue
		case "output":
			o.output = value
		case "error":
			o.errors = value
		}
		o.words = append(o.words, word)
	}
	return o, nil
}

// separateSwitches writes -Qv as -Q -v.
func separateSwitches(words []string) []string {
	var apart []string
	for _, word := range words {
		for isSwitchAndMore(word) {
			apart = append(apart, word[:2])
			word = "-" + word[2:]
		}
		apart = append(apart, word)
	}
	return apart
}

func isSwitchAndMore(word string) bool {
	if len(word) <= 2 || word[0] != '-' || word[2] == '-' {
		return false
	}
	return strings.IndexByte(switches, word[1]) >= 0
}

// identify returns the watched option that a word gives, if any, and the value joined to it.
func identify(word string) (name, value string) {
	long, isLong := strings.CutPrefix(word, "--")
	prefix, value, _ := strings.Cut(long, "=")
	for name, form := range watched {
		if isLong && len(prefix) >= form.leastPrefix && strings.HasPrefix(name, prefix) {
			return name, value
		}
		if len(word) >= 2 && word[0] == '-' && word[1] == form.letter {
			return name, word[2:]
		}
	}
	return "", ""
}

// withheldFromSbatch are the variables that would undo cobrah's own settings. The rest of sbatch's input variables
// are the user's to set, or are overridden on its command line.
var withheldFromSbatch = []string{
	"SBATCH_ARRAY_INX",    // would make the merge an array
	"SBATCH_WAIT",         // would hold back the merge until the array had ended
	"SLURM_CPUS_PER_TASK", // of a job that submits, would pass for the tasks' own and set their workers
}

func isWithheldFromSbatch(name string) bool { return slices.Contains(withheldFromSbatch, name) }

// isWithheldFromSqueue is true of the variables that would filter squeue's list, or send it to another cluster.
func isWithheldFromSqueue(name string) bool {
	return strings.HasPrefix(name, "SQUEUE_") || name == "SLURM_CLUSTERS"
}

// environmentWithout returns this process's environment, less the variables whose names are unwanted.
func environmentWithout(unwanted func(name string) bool) []string {
	return slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return unwanted(name)
	})
}
