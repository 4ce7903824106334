package slurm

import (
	"os"
	"strings"

	"cobrah/internal/fault"
)

// Options is the user's options for sbatch.
type Options struct {
	words          []string
	output, errors string // where they send the logs, if elsewhere
}

func (o Options) moveLogs() bool { return o.output != "" || o.errors != "" }

// spelling is how sbatch lets an option be shortened.
type spelling struct {
	letter      byte // 0 if it has none
	leastPrefix int  // how many letters tell its long name from sbatch's others
}

// watched is the options that matter here.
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

// ParseOptions refuses options that would undo the sweep's own. It drops --quiet,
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
