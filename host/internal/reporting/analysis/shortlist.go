package analysis

import "cobrah/host/internal/experiments/results"

const (
	// LongSweep is the most rows, or problems, of one entry that a report shows all of.
	LongSweep = 24
	// ListedOfSweep is how many rows of a longer sweep a table lists.
	ListedOfSweep = 10
	// MostListed bounds a table's rows, and so the pairs that are compared.
	MostListed = 200
)

// Shortlist takes rows, the best first. It keeps only the first few of each long sweep, and at most MostListed in all.
func Shortlist[T any](ranked []T, few int, policy func(T) *results.Plugin) []T {
	sizes := map[string]int{}
	for _, row := range ranked {
		sizes[policy(row).Entry]++
	}

	var kept []T
	taken := map[string]int{}
	for _, row := range ranked {
		entry := policy(row).Entry
		isLong := len(policy(row).Swept) > 0 && sizes[entry] > LongSweep
		if isLong && taken[entry] == few {
			continue
		}
		taken[entry]++
		kept = append(kept, row)
	}
	return kept[:min(len(kept), MostListed)]
}
