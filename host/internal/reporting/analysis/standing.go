package analysis

import (
	"math"
	"slices"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/limit"
	"cobrah/internal/stats"
)

// Standing is one policy's finished runs in a contest. Rewards are a round's, and
// expected unless named Realised.
type Standing struct {
	Row
	Rank     int   // from 1
	Runs     []Run // for each replication
	Digest   Digest
	Failed   int
	Warnings []string // of its runs, each once

	Reward, AfterBurnIn, Realised stats.Sample
	Regret                        stats.Sample // cumulative, at the horizon
	Oracle, Bound, Rest           stats.Sample // on the same replications
	DecisionSeconds               stats.Sample
	Gini, NeverVisited            stats.Sample

	Spending []Spending // on action 1, 2 and so on; nil where there is one kind of play

	Curves  [measureCount]Curve
	Metrics map[string]Curve // the curves that plugins reported

	// These two leave out the opening, and are summed over replications.
	Visits    []int // at n, how many arms were played n times
	Intervals []int // at n, how many plays came n rounds after the arm's last
}

// Run is one replication of a standing. What it lacks is NaN: everything, if it failed.
type Run struct {
	Reward, AfterBurnIn, Realised float64
	Regret                        float64
	Oracle, Bound, Rest           float64 // Rest is what playing nothing earns
	// Gini is how unevenly the arms were played over the whole horizon: 0 if all equally, and near 1 if only a few.
	Gini         float64
	NeverVisited float64 // as a share of the arms
}

func failedRun() Run {
	nan := math.NaN()
	return Run{
		Reward: nan, AfterBurnIn: nan, Realised: nan,
		Regret: nan,
		Oracle: nan, Bound: nan, Rest: nan,
		Gini: nan, NeverVisited: nan,
	}
}

// Finished reports whether the run has a result.
func (r Run) Finished() bool { return !math.IsNaN(r.Reward) }

// Plugin returns the policy.
func (s *Standing) Plugin() *results.Plugin { return s.Policy }

// add takes a finished run's rewards into the samples.
func (s *Standing) add(run *Run) {
	s.Reward.Add(run.Reward)
	s.AfterBurnIn.Add(run.AfterBurnIn)
	s.Realised.Add(run.Realised)
	if !math.IsNaN(run.Oracle) {
		s.Regret.Add(run.Regret)
		s.Oracle.Add(run.Oracle)
	}
	if !math.IsNaN(run.Bound) {
		s.Bound.Add(run.Bound)
	}
	if !math.IsNaN(run.Rest) {
		s.Rest.Add(run.Rest)
	}
}

// addWarnings keeps the first few of a standing's.
func (s *Standing) addWarnings(warnings []string) {
	for _, warning := range warnings {
		if len(s.Warnings) < limit.Warnings && !slices.Contains(s.Warnings, warning) {
			s.Warnings = append(s.Warnings, warning)
		}
	}
}

// MeanBound is the bound on the replications that the policy finished, or NaN
// if one of them lacks it.
func (s *Standing) MeanBound() float64 {
	if s.Bound.N != s.Reward.N {
		return math.NaN()
	}
	return s.Bound.Mean()
}

// MeanRest is what playing nothing earns on the replications that the policy
// finished, or NaN if one of them lacks it.
func (s *Standing) MeanRest() float64 {
	if s.Rest.N != s.Reward.N {
		return math.NaN()
	}
	return s.Rest.Mean()
}

// Share is the mean reward as a share of the bound, or NaN.
func (s *Standing) Share() float64 {
	bound := s.MeanBound()
	if bound > 0 {
		return s.Reward.Mean() / bound
	}
	return math.NaN()
}

// leastRoom is the smallest gap between playing nothing and the bound, relative to the bound, that serves as a scale.
// It is empirical: a smaller gap is taken for the error of computing the two. See TestNoRoomGivesNoShare.
const leastRoom = 1e-6

// ShareOfGain is how far the mean reward is along the way from playing nothing, at 0, to the bound, at 1, with the
// half-width of its interval. Both are NaN where the two ends do not differ.
//
// The share is a ratio of means, R = mean gain / mean room, where gain = reward − rest and room = bound − rest.
// By the delta method its error is that of the mean of gain − R·room, divided by the mean room.
func (s *Standing) ShareOfGain() (share, half float64) {
	rest := s.MeanRest()
	bound := s.MeanBound()
	room := bound - rest
	if !(room > leastRoom*math.Abs(bound)) {
		return math.NaN(), math.NaN()
	}
	share = (s.Reward.Mean() - rest) / room

	var residual stats.Sample
	for _, run := range s.Runs {
		if run.Finished() {
			residual.Add(run.Reward - run.Rest - share*(run.Bound-run.Rest))
		}
	}
	return share, residual.Half() / room
}
