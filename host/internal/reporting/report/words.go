package report

// This file writes numbers, names and lists as the report shows them to people.

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/experiments/results"
	"cobrah/host/internal/reporting/analysis"
	"cobrah/internal/stats"
)

// absent stands in a table for a number that does not exist.
const absent = "n/a"

// mostDecimals bounds the width of a column.
const mostDecimals = 9

// decimals returns how many decimal places it takes to show so many of a value's leading digits.
func decimals(value float64, digits int) int {
	if value == 0 || math.IsNaN(value) {
		return digits - 1
	}
	wholeDigits := 1 + int(math.Floor(math.Log10(math.Abs(value))))
	return max(0, min(mostDecimals, digits-wholeDigits))
}

// ceilPastNoise rounds up, but ignores a millionth that the arithmetic may have added to a whole number. Half-widths
// are rounded up so that a narrow interval never reads as none.
func ceilPastNoise(value float64) float64 {
	const noise = 1e-6
	return math.Ceil(value-noise) + 0 // adding 0 turns −0 into 0
}

// fixed writes a value to so many decimal places, and without a sign if it rounds to 0.
func fixed(value float64, places int) string {
	if math.IsNaN(value) {
		return absent
	}
	text := strconv.FormatFloat(value, 'f', places, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// meanWithin writes a sample's mean with its interval, if it has one, as in "13.15 ± 0.07".
func meanWithin(sample stats.Sample, places int) string {
	mean := fixed(sample.Mean(), places)
	if sample.N < 2 {
		return mean
	}
	scale := math.Pow10(places)
	halfWidth := ceilPastNoise(sample.HalfWidth()*scale) / scale
	return mean + " ± " + fixed(halfWidth, places)
}

func percent(share float64) string {
	if math.IsNaN(share) {
		return absent
	}
	return fixed(100*share, 1) + "%"
}

// percentWithin writes a share with its interval, if it has one, as in "98.3% ± 3.3".
func percentWithin(share, halfWidth float64) string {
	if math.IsNaN(halfWidth) {
		return percent(share)
	}
	tenthsOfPercent := ceilPastNoise(1000 * halfWidth)
	return fmt.Sprintf("%s ± %.1f", percent(share), tenthsOfPercent/10)
}

// pValue writes two digits of a p-value, unless it is tiny.
func pValue(p float64) string {
	switch {
	case math.IsNaN(p):
		return absent
	case p < 0.0001:
		return "< 0.0001"
	default:
		return strconv.FormatFloat(p, 'g', 2, 64)
	}
}

// spaced writes numbers between spaces.
func spaced[T int | byte](numbers []T) string { return strings.Trim(fmt.Sprint(numbers), "[]") }

// label returns a policy's name for a reader, which includes the action if the policy is held to one.
func label(policy *results.Plugin) string { return withActionAndBudget(policy.Name, policy) }

// withActionAndBudget adds to a name the policy's action and its own budget, where it has them. A name may have them
// already, since entries that differ in nothing else are named by them.
func withActionAndBudget(name string, policy *results.Plugin) string {
	limits := policy.Limits()
	if strings.Contains(name, limits.After("")) {
		return name
	}
	return limits.After(name)
}

// budgetIsCost reports whether some play costs more than 1. If none does, a budget is a number of arms.
func budgetIsCost(e *results.Environment) bool { return slices.Max(e.Costs()) > 1 }

// title names a problem over its table and its figures.
func title(problem *analysis.Problem) string {
	e := problem.Environment
	if budgetIsCost(e) {
		return fmt.Sprintf("%s, budget %d for %d arms", e.Name, problem.Budget, e.Arms)
	}
	return fmt.Sprintf("%s, budget %d of %d", e.Name, problem.Budget, e.Arms)
}

// problemName names a problem in a list. It leaves out the budget if the environment has only one.
func problemName(problem *analysis.Problem) string {
	if len(problem.Environment.Budgets) > 1 {
		return fmt.Sprintf("%s, budget %d", problem.Environment.Name, problem.Budget)
	}
	return problem.Environment.Name
}

func budgetAxis(e *results.Environment) string {
	if budgetIsCost(e) {
		return "Budget (cost a round)"
	}
	return "Budget (plays a round)"
}

// mostSentences is how many sentences of one kind stand under a table.
const mostSentences = 24

// firstSentences keeps the first few of more than mostSentences, and ends them with the format, which takes the number
// of those left out.
func firstSentences(sentences []string, format string) []string {
	if len(sentences) <= mostSentences {
		return sentences
	}
	const kept = mostSentences / 4
	return append(sentences[:kept:kept], fmt.Sprintf(format, len(sentences)-kept))
}
