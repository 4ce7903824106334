package analysis

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/host/internal/experiments/results"
)

// Measure makes one number of each finished run. A measure is identified by its address.
type Measure struct {
	// Of returns NaN if the run has no such number, as it has no regret where there is no oracle.
	Of func(*Run) float64
}

// Run is all that a measure may read of one finished run of a policy.
type Run struct {
	Problem     *Problem
	Replication int // from 1
	Record      *results.Record
	Plays       []int // for each arm, the number of rounds in which it was played

	// A round's expected reward comes from the probabilities of its outcomes, and its realised reward from the outcomes
	// that were drawn.
	expected, realised cumulative
	references
}

// references are what a run is measured against, with the same arms and luck.
type references struct {
	oracle cumulative // the oracle's expected rewards, or nil if there is no oracle
	bound  float64    // the reward a round that no policy can pass in expectation, or NaN
	rest   float64    // the expected reward a round when no arm is played, or NaN
}

func (r *Run) horizon() int { return r.Problem.Environment.Horizon }

// In these formulas T is the horizon, and rₜ is the policy's expected reward in round t.
var (
	// MeanReward is Σ rₜ / T. Policies are ranked, compared and tuned by it.
	MeanReward = &Measure{Of: func(run *Run) float64 {
		return run.expected.mean(0, run.horizon())
	}}

	// RewardAfterBurnIn is the mean of rₜ over the rounds after the burn-in.
	RewardAfterBurnIn = &Measure{Of: func(run *Run) float64 {
		return run.expected.mean(run.Problem.BurnIn, run.horizon())
	}}

	// RealisedReward is the mean reward a round from the outcomes that were drawn.
	RealisedReward = &Measure{Of: func(run *Run) float64 {
		return run.realised.mean(0, run.horizon())
	}}

	// Regret is Σ (oₜ − rₜ), where oₜ is the oracle's expected reward in round t.
	Regret = &Measure{Of: func(run *Run) float64 {
		if run.oracle == nil {
			return math.NaN()
		}
		return run.oracle[run.horizon()] - run.expected[run.horizon()]
	}}

	// OracleReward is the oracle's mean reward in the run's replication.
	OracleReward = &Measure{Of: func(run *Run) float64 {
		if run.oracle == nil {
			return math.NaN()
		}
		return run.oracle.mean(0, run.horizon())
	}}

	// Bound is the mean reward that no policy can pass, in expectation, on the arms of the run's replication.
	Bound = &Measure{Of: func(run *Run) float64 { return run.bound }}

	// RestReward is the mean reward of playing nothing in the run's replication.
	RestReward = &Measure{Of: func(run *Run) float64 { return run.rest }}

	// Gini is how unevenly the arms were played: 0 if all equally often, and near 1 if only a few were played.
	Gini = &Measure{Of: func(run *Run) float64 { return gini(run.Plays) }}

	// NeverVisited is the share of the arms that were never played.
	NeverVisited = &Measure{Of: func(run *Run) float64 {
		unplayed := 0
		for _, plays := range run.Plays {
			if plays == 0 {
				unplayed++
			}
		}
		return float64(unplayed) / float64(len(run.Plays))
	}}
)

// ownMeasures are those that the ranking and the overview need. They are taken whether or not the caller asks for them.
var ownMeasures = []*Measure{MeanReward, OracleReward, Bound, RestReward}

// gini returns the Gini coefficient of n counts: the mean difference between two of them, over twice their mean.
//
//	Σᵢ Σⱼ |xᵢ − xⱼ| / (2n² · mean x)  =  Σᵢ (2i + 1 − n)·xᵢ / (n · Σ xᵢ).
//
// The second form has the counts in rising order, and i from 0. The coefficient is NaN if all counts are 0.
func gini(counts []int) float64 {
	sorted := slices.Clone(counts)
	slices.Sort(sorted)
	n := len(sorted)
	var differences, total int
	for i, count := range sorted {
		differences += (2*i + 1 - n) * count
		total += count
	}
	return float64(differences) / float64(n) / float64(total)
}

// cumulative holds at index t the total reward of rounds 1 to t, and so 0 at index 0.
type cumulative []float64

func accumulate(rewards []float64) cumulative {
	totals := slices.Concat([]float64{0}, rewards)
	return floats.CumSum(totals, totals)
}

// mean returns the mean reward of the rounds after `after`, up to and including `last`. Rounds before the first do not
// count.
func (c cumulative) mean(after, last int) float64 {
	after = max(after, 0)
	return (c[last] - c[after]) / float64(last-after)
}
