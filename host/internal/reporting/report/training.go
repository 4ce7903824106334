package report

// This file words what policies did before they were tested.

import (
	"fmt"
	"slices"

	"cobrah/host/internal/reporting/analysis"
	"cobrah/internal/wording"
)

// aboutTrainings says which policies trained, and whether their intervals include the luck of that.
func aboutTrainings(problem *analysis.Problem) (sentences []string) {
	var anew, once []string
	for _, result := range problem.Results {
		name := withActionAndBudget(result.Policy.EntryName(), result.Policy)
		switch {
		case !result.Trains():
		case result.Policy.Train.Once:
			once = append(once, name)
		default:
			anew = append(anew, name)
		}
	}
	if anew != nil {
		sentences = append(sentences, fmt.Sprintf("Trained anew for each replication, on draws that no test has: %s.",
			wording.And(slices.Compact(anew))))
	}
	if once != nil {
		sentences = append(sentences, fmt.Sprintf("Trained once for all replications, "+
			"so that intervals and tests leave out the luck of training: %s.", wording.And(slices.Compact(once))))
	}
	return sentences
}

// aboutTrainingTime gives the seconds that a training took for each row of a problem's table, or is empty. They vary
// with the machine, so only the terminal and the page have them.
func aboutTrainingTime(problem *analysis.Problem) string {
	var times []string
	for _, result := range problem.Listed {
		if seconds := result.Sample(analysis.TrainingSeconds); seconds.N > 0 {
			const digits = 2
			mean := seconds.Mean()
			times = append(times, fmt.Sprintf("%s seconds for %s", fixed(mean, decimals(mean, digits)), label(result.Policy)))
		}
	}
	if times == nil {
		return ""
	}
	return "On average, a training took " + wording.And(times) + "."
}

// aboutUnsharedTrainings warns of each row whose runs were to share one training, and did not.
func aboutUnsharedTrainings(problem *analysis.Problem) (warnings []string) {
	for _, result := range problem.Results {
		if result.TrainingsDiffer {
			warnings = append(warnings, fmt.Sprintf("%s was to train once, but its runs were given different bytes. "+
				"Each shard trains for itself, and this training does not follow from its seed.", label(result.Policy)))
		}
	}
	return warnings
}
