package analysis

import (
	"math"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/stats"
)

// Verdict is what a comparison says of its first policy.
type Verdict string

// The verdicts. A tie is no proof of equality: the runs showed no difference.
const (
	Better   Verdict = "better"
	Worse    Verdict = "worse"
	Tie      Verdict = "tie"
	Untested Verdict = "untested" // there are fewer than two replications in which both policies have a value
)

// Comparison is a paired t test of two policies on one problem.
type Comparison struct {
	Measure    *Measure
	A, B       *Result
	Difference stats.Sample // A's value less B's, in each replication that both finished
	HolmP      float64      // the test's p-value, corrected for testing all pairs of the problem's policies
	Verdict    Verdict
}

// rounding is the relative difference that summing the same rewards in another order can make.
const rounding = 1e-12

// compare tests pairs of results for a difference in a measure. With dᵢ a pair's difference in the i-th of n
// replications, the statistic is
//
//	t = mean d / (sd d / √n),   with n − 1 degrees of freedom.
//
// The two-sided p-values are corrected by Holm's method, as one family. Of a long ranking only some pairs are tested.
// Those were chosen by their ranks, so the family is still all pairs.
func compare(ranking, listed []*Result, measure *Measure) []Comparison {
	comparisons := pairsToTest(ranking, listed)
	var pValues []float64
	for i := range comparisons {
		pair := &comparisons[i]
		pair.Measure = measure
		if pair.A.Missing(measure) == nil && pair.B.Missing(measure) == nil {
			pair.Difference = pairedDifferences(pair.A.Values(measure), pair.B.Values(measure))
		}
		pValues = append(pValues, pair.Difference.P())
	}

	allPairs := len(ranking) * (len(ranking) - 1) / 2
	for i, corrected := range stats.Holm(pValues, allPairs-len(comparisons)) {
		pair := &comparisons[i]
		pair.HolmP = corrected
		switch {
		case math.IsNaN(corrected):
			pair.Verdict = Untested
		case corrected >= stats.Level:
			pair.Verdict = Tie
		case measure.Merit(pair.Difference.Mean()) > 0:
			pair.Verdict = Better
		default:
			pair.Verdict = Worse
		}
	}
	return comparisons
}

// pairsToTest returns every pair of a ranking, the higher ranked result first. Of a ranking longer than MostListed, it
// pairs the leader with every other result, and the listed results with one another.
func pairsToTest(ranking, listed []*Result) []Comparison {
	if len(ranking) <= MostListed {
		listed = ranking
	}
	var pairs []Comparison
	for i, a := range listed {
		rivals := listed[i+1:]
		if i == 0 {
			rivals = ranking[1:]
		}
		for _, b := range rivals {
			pairs = append(pairs, Comparison{A: a, B: b})
		}
	}
	return pairs
}

// pairedDifferences returns the sample of aᵢ − bᵢ over the replications that have both values.
// A difference that rounding explains counts as 0, since a t test would find even that significant if it never varied.
func pairedDifferences(a, b []float64) stats.Sample {
	var differences stats.Sample
	for i := range a {
		difference := a[i] - b[i]
		if math.IsNaN(difference) {
			continue
		}
		if math.Abs(difference) <= rounding*math.Abs(a[i]) {
			difference = 0
		}
		differences.Add(difference)
	}
	return differences
}

const (
	// LongSweep is the most rows, or problems, that one entry of an experiment may have for a report to show them all.
	LongSweep = 24
	// ListedOfSweep is how many rows of a longer sweep a table lists.
	ListedOfSweep = 10
	// MostListed bounds a table's rows, and so the pairs that are compared.
	MostListed = 200
)

// Shortlist returns the rows to show, of rows that are ranked from the best. It keeps only the best few rows of each
// long sweep, and at most MostListed rows in all.
func Shortlist[Row any](ranked []Row, few int, policyOf func(Row) *results.Plugin) []Row {
	rowsOfEntry := map[string]int{}
	for _, row := range ranked {
		rowsOfEntry[policyOf(row).Entry]++
	}

	var kept []Row
	keptOfEntry := map[string]int{}
	for _, row := range ranked {
		policy := policyOf(row)
		inLongSweep := len(policy.Swept) > 0 && rowsOfEntry[policy.Entry] > LongSweep
		if inLongSweep && keptOfEntry[policy.Entry] == few {
			continue
		}
		keptOfEntry[policy.Entry]++
		kept = append(kept, row)
	}
	return kept[:min(len(kept), MostListed)]
}
