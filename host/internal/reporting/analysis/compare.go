package analysis

import (
	"math"

	"cobrah/internal/stats"
)

// Verdict is what a comparison says of its first policy.
type Verdict string

// The verdicts. A tie is no proof of equality: the runs showed no difference.
const (
	Better   Verdict = "better"
	Worse    Verdict = "worse"
	Tie      Verdict = "tie"
	Untested Verdict = "untested" // fewer than two replications that both finished
)

// Comparison is the paired difference in mean reward, A less B, over the
// replications that both finished.
type Comparison struct {
	A, B       *Standing
	Difference stats.Sample
	HolmP      float64
	Verdict    Verdict
}

// rounding is the relative difference that summing in another order can make.
const rounding = 1e-12

// compare gives pairs a paired t test, and corrects them by Holm's method as one family.
//
// Of a long ranking it tests only some. They were chosen by their rewards, so the family is still all pairs.
func compare(ranking, listed []*Standing) []Comparison {
	comparisons := pairsToTest(ranking, listed)
	var pValues []float64
	for i := range comparisons {
		c := &comparisons[i]
		c.Difference = pairedDifference(c.A, c.B)
		pValues = append(pValues, c.Difference.P())
	}
	skipped := len(ranking)*(len(ranking)-1)/2 - len(comparisons)
	for i, adjusted := range stats.Holm(pValues, skipped) {
		c := &comparisons[i]
		c.HolmP = adjusted
		c.Verdict = verdictOf(c.Difference.Mean(), adjusted)
	}
	return comparisons
}

// pairsToTest returns every pair or, of a long ranking, the leader with each other and the listed with one another.
func pairsToTest(ranking, listed []*Standing) []Comparison {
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

func pairedDifference(a, b *Standing) stats.Sample {
	var sample stats.Sample
	for i, run := range a.Runs {
		difference := run.Reward - b.Runs[i].Reward
		if math.IsNaN(difference) { // one of the two failed
			continue
		}
		if math.Abs(difference) <= rounding*math.Abs(run.Reward) {
			difference = 0
		}
		sample.Add(difference)
	}
	return sample
}

func verdictOf(difference, p float64) Verdict {
	switch {
	case math.IsNaN(p):
		return Untested
	case p >= stats.Level:
		return Tie
	case difference > 0:
		return Better
	default:
		return Worse
	}
}
