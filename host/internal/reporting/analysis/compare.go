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

// compare tests every pair, as one family.
func compare(ranking []*Standing) (comparisons []Comparison) {
	var p []float64
	for i, a := range ranking {
		for _, b := range ranking[i+1:] {
			c := Comparison{A: a, B: b}
			for i, run := range a.Runs {
				if difference := run.Reward - b.Runs[i].Reward; math.Abs(difference) <= rounding*math.Abs(run.Reward) {
					c.Difference.Add(0)
				} else if !math.IsNaN(difference) {
					c.Difference.Add(difference)
				}
			}
			comparisons, p = append(comparisons, c), append(p, c.Difference.P())
		}
	}
	for i, adjusted := range stats.Holm(p) {
		c := &comparisons[i]
		switch c.HolmP = adjusted; {
		case math.IsNaN(adjusted):
			c.Verdict = Untested
		case adjusted >= stats.Level:
			c.Verdict = Tie
		case c.Difference.Mean() > 0:
			c.Verdict = Better
		default:
			c.Verdict = Worse
		}
	}
	return comparisons
}
