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

// watched is the options that matter here, with the shortest forms that sbatch takes for them.
var watched = map[string]struct {
	letter   byte
	shortest int
}{
	"array": {'a', 2}, "wait": {'W', 4}, "wrap": {0, 2}, "quiet": {'Q', 2}, "output": {'o', 2}, "error": {'e', 2},
	"test-only": {0, 2}, "help": {'h', 2}, "usage": {0, 3}, "version": {'V', 4},
}

// switches is sbatch's letters that take no value, and so may have others behind them.
const switches = "hHOQsvVW"

// ParseOptions refuses options that would undo the sweep's own. It drops --quiet,
// which would withhold the jobs' ids; sbatch's own output is never shown anyway.
func ParseOptions(words []string) (Options, error) {
	o := Options{errors: os.Getenv("SBATCH_ERROR")}
	words = separate(words)
	for i, word := range words {
		name, value := identify(word)
		if value == "" && i+1 < len(words) {
			value = words[i+1]
		}
		switch name {
		case "array", "wait", "wrap":
			return o, fault.Inputf("%s cannot be passed to sbatch; cobrah submit sets it through --shards and --wait", word)
		case "test-only", "help", "usage", "version":
			return o, fault.Inputf("%s cannot be passed to sbatch, which would then queue nothing; to see the jobs, use --dry-run", word)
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

// separate writes -Qv as -Q -v.
func separate(words []string) (apart []string) {
	for _, word := range words {
		for len(word) > 2 && word[0] == '-' && strings.IndexByte(switches, word[1]) >= 0 && word[2] != '-' {
			apart, word = append(apart, word[:2]), "-"+word[2:]
		}
		apart = append(apart, word)
	}
	return apart
}

// identify returns the watched option that a word gives, if any, and the value joined to it.
func identify(word string) (name, value string) {
	long, value, _ := strings.Cut(strings.TrimPrefix(word, "--"), "=")
	for name, form := range watched {
		if strings.HasPrefix(word, "--") && len(long) >= form.shortest && strings.HasPrefix(name, long) {
			return name, value
		}
		if len(word) >= 2 && word[0] == '-' && word[1] == form.letter {
			return name, word[2:]
		}
	}
	return "", ""
}
