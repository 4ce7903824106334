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

// compare gives every pair a paired t test, and corrects them by Holm's method as one family.
func compare(ranking []*Standing) []Comparison {
	var comparisons []Comparison
	var pValues []float64
	for i, a := range ranking {
		for _, b := range ranking[i+1:] {
			difference := pairedDifference(a, b)
			comparisons = append(comparisons, Comparison{A: a, B: b, Difference: difference})
			pValues = append(pValues, difference.P())
		}
	}
	for i, adjusted := range stats.Holm(pValues) {
		c := &comparisons[i]
		c.HolmP = adjusted
		c.Verdict = verdictOf(c.Difference.Mean(), adjusted)
	}
	return comparisons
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
