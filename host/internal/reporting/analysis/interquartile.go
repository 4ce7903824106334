package analysis

import (
	"cmp"
	"math"
	"slices"

	"cobrah/internal/stats"
)

// scoredRun is a finished run on the overview's scale. The problem and the replication are numbered from 0.
type scoredRun struct {
	score       float64
	problem     int
	replication int
}

// Omission is the reason why an overall score has no interval, worded to follow "as". It is empty if the score has one.
type Omission string

// The reasons to leave an interval out.
const (
	TooFewRuns Omission = "a problem has only one finished run"
	TiedMiddle Omission = "ties in the middle half hide how much the runs vary"
)

// Estimate is an interquartile mean and its 95% interval.
type Estimate struct {
	Score     float64
	Low, High float64 // NaN if the interval is omitted
	Omitted   Omission
}

const (
	// mostBlocks bounds the jackknife's work, which is a pass over all runs for each block that it leaves out.
	mostBlocks = 1000
	// scoreRounding is a spread of scores so small that rounding explains it, on a scale where the bound is 1.
	scoreRounding = 1e-12
)

// estimateInterquartileMean returns the mean of the middle half of the runs' scores, and its interval
//
//	score ± t(ν) · SE,   ν = max(1, (n − 1)/2),
//
// where SE is the jackknife's standard error, and n is the fewest replications that any problem finished.
//
// A mean would have ν = n − 1. But only half of the runs count here, and a replication's runs tend to be trimmed
// together, so the standard error is less certain. The halving is empirical, and TestTheOverallIntervalCovers
// guards it.
//
// A bootstrap cannot serve. Its draws stay between the least and the greatest replication, which with two
// replications hold the truth half of the time.
func estimateInterquartileMean(runs []scoredRun) Estimate {
	slices.SortFunc(runs, func(a, b scoredRun) int { return cmp.Compare(a.score, b.score) })
	estimate := Estimate{Score: interquartileMean(runs), Low: math.NaN(), High: math.NaN()}

	fewest, varied := surveyProblems(runs)
	if fewest < 2 {
		estimate.Omitted = TooFewRuns
		return estimate
	}
	standardError := jackknifeError(runs)
	if varied && standardError <= scoreRounding {
		estimate.Omitted = TiedMiddle
		return estimate
	}

	degreesOfFreedom := max(1, float64(fewest-1)/2)
	halfWidth := stats.Quantile(degreesOfFreedom) * standardError
	estimate.Low = estimate.Score - halfWidth
	estimate.High = estimate.Score + halfWidth
	return estimate
}

// surveyProblems returns the fewest runs that a problem has, and whether any problem's scores vary.
func surveyProblems(runs []scoredRun) (fewest int, varied bool) {
	problems := map[int]stats.Sample{}
	for _, run := range runs {
		scores := problems[run.problem]
		scores.Add(run.score)
		problems[run.problem] = scores
	}
	fewest = len(runs)
	for _, scores := range problems {
		fewest = min(fewest, scores.N)
		if scores.StandardError() > scoreRounding {
			varied = true
		}
	}
	return fewest, varied
}

// jackknifeError returns the standard error of the interquartile mean of sorted runs. With θᵢ the interquartile mean
// without the i-th of g blocks of runs,
//
//	SE² = (g − 1)/g · Σ (θᵢ − mean θ)²,   so   SE = (g − 1) · SE(mean θ).
//
// A block is one replication on every problem, because problems share their seeds and so their luck. Past mostBlocks,
// several replications share a block.
func jackknifeError(runs []scoredRun) float64 {
	blockOf := func(run scoredRun) int { return run.replication % mostBlocks }
	var blocks []int
	for _, run := range runs {
		blocks = append(blocks, blockOf(run))
	}
	slices.Sort(blocks)

	var leaveOneOut stats.Sample
	var kept []scoredRun
	for _, block := range slices.Compact(blocks) {
		kept = kept[:0]
		for _, run := range runs {
			if blockOf(run) != block {
				kept = append(kept, run)
			}
		}
		leaveOneOut.Add(interquartileMean(kept))
	}
	return float64(leaveOneOut.N-1) * leaveOneOut.StandardError()
}

// interquartileMean returns the mean score of the middle half of n sorted runs (Agarwal et al. 2021):
//
//	Σ wᵢ · scoreᵢ / (n/2),   where wᵢ is the length of [i, i + 1] ∩ [n/4, 3n/4], with i from 0.
//
// So a run that straddles a quartile counts in part.
func interquartileMean(runs []scoredRun) float64 {
	count := float64(len(runs))
	sum := 0.0
	for i, run := range runs {
		from := max(float64(i), 0.25*count)
		to := min(float64(i+1), 0.75*count)
		sum += run.score * max(0, to-from)
	}
	return sum / (count / 2)
}
