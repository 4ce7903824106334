// Package analysis turns the runs of a results folder into statistics. It reads
// one run at a time, in a fixed order, so equal runs give equal numbers.
package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/fault"
	"cobrah/internal/stats"
)

// Contest is the outcome of one environment at one budget.
type Contest struct {
	results.Contest
	Standings   []*Standing // in the experiment's order
	Ranking     []*Standing // by mean reward
	Comparisons []Comparison
	Failures    []Failure // of policies, the oracle and the bound

	// These are over all replications that have them.
	OracleReward, BoundReward, RestReward stats.Sample

	Rounds  []int // at which curves are given
	Window  int   // of the rolling average reward
	Opening int   // rounds that it takes to play every arm once
	burnIn  int
}

// Standing is one policy's finished runs in a contest. Rewards are a round's, and
// expected unless named Realised.
type Standing struct {
	Row
	Runs                          []Run // for each replication
	Digest                        Digest
	Failed                        int
	Reward, AfterBurnIn, Realised stats.Sample
	Regret                        stats.Sample // cumulative, at the horizon
	Oracle, Bound, Rest           stats.Sample // on the same replications
	DecisionSeconds               stats.Sample
	Gini, NeverVisited            stats.Sample
	Curves                        [len(Measures)][]stats.Sample
	Metrics                       map[string][]stats.Sample // the curves that plugins reported
	// After the opening, and summed over replications: how many arms were played
	// n times, and how many plays came n rounds after the arm's last.
	Visits, Intervals []int
}

// Run is one replication of a standing. What it lacks is NaN: everything, if it failed.
type Run struct {
	Reward, AfterBurnIn, Realised, Regret, Oracle, Bound, Rest float64
	// Gini is how unevenly the arms were played over the whole horizon: 0 if all equally, and near 1 if only a few.
	Gini, NeverVisited float64
}

// Finished reports whether the run has a result.
func (r Run) Finished() bool { return !math.IsNaN(r.Reward) }

const leastRoom = 1e-6

// Failure is a run that has no result.
type Failure struct {
	*results.Failure
	Series      results.Series
	Replication int
}

// Analyze reads every run. It fails if one is damaged or has not been tried.
func Analyze(folder *results.Folder) (contests []*Contest, err error) {
	m := folder.Manifest
	if m.Shard.Count > 1 {
		return nil, fault.Inputf("%s is shard %v of an experiment; join the shards with `cobrah merge`", folder.Dir, m.Shard)
	}
	for _, planned := range m.Contests() {
		if len(planned.Policies) == 0 {
			continue
		}
		rows, failures, err := Rows(folder, planned)
		c := newContest(planned, rows, m)
		if c.Failures = failures; err == nil {
			err = (&reader{folder: folder, contest: c}).readAll()
		}
		if err != nil {
			return nil, fmt.Errorf("%w; give the `cobrah run` command again to finish %s", err, folder.Dir)
		}
		c.Ranking = slices.Clone(c.Standings)
		slices.SortStableFunc(c.Ranking, func(a, b *Standing) int { return cmp.Compare(b.Reward.Mean(), a.Reward.Mean()) })
		c.Comparisons = compare(c.Ranking)
		contests = append(contests, c)
	}
	return contests, nil
}

func newContest(planned results.Contest, rows []Row, m *results.Manifest) *Contest {
	e := planned.Environment
	c := &Contest{
		Contest: planned, Rounds: curveRounds(e.Horizon), burnIn: m.BurnIn,
		Window: max(1, (e.Horizon+10)/20), Opening: (e.Arms + planned.Budget - 1) / planned.Budget,
	}
	nan := math.NaN()
	for _, row := range rows {
		s := &Standing{Row: row, Runs: slices.Repeat([]Run{{nan, nan, nan, nan, nan, nan, nan, nan, nan}}, m.Replications), Metrics: map[string][]stats.Sample{}}
		for measure := range s.Curves {
			if Measure(measure) < Enrolled || e.Objective == "enrollment" {
				s.Curves[measure] = make([]stats.Sample, len(c.Rounds))
			}
		}
		c.Standings = append(c.Standings, s)
	}
	return c
}

// MeanBound is the bound on the replications that the policy finished, or NaN
// if one of them lacks it.
func (s *Standing) MeanBound() float64 {
	if s.Bound.N != s.Reward.N {
		return math.NaN()
	}
	return s.Bound.Mean()
}

// Share is the mean reward as a share of the bound, or NaN.
func (s *Standing) Share() float64 {
	if bound := s.MeanBound(); bound > 0 {
		return s.Reward.Mean() / bound
	}
	return math.NaN()
}

// MeanRest is what playing nothing earns on the replications that the policy
// finished, or NaN if one of them lacks it.
func (s *Standing) MeanRest() float64 {
	if s.Rest.N != s.Reward.N {
		return math.NaN()
	}
	return s.Rest.Mean()
}

// ShareOfGain is how far the mean reward is along the way from playing nothing,
// at 0, to the bound, at 1, with the half-width of its interval by the delta
// method. Both are NaN where the two ends do not differ.
func (s *Standing) ShareOfGain() (share, half float64) {
	rest, bound := s.MeanRest(), s.MeanBound()
	if !(bound-rest > 1e-6*math.Abs(bound)) {
		return math.NaN(), math.NaN()
	}
	share = (s.Reward.Mean() - rest) / (bound - rest)
	var residual stats.Sample
	for _, run := range s.Runs {
		if !math.IsNaN(run.Reward) {
			residual.Add(run.Reward - run.Rest - share*(run.Bound-run.Rest))
		}
	}
	return share, residual.Half() / (bound - rest)
}

// RegretSlope is the least-squares slope of ln(mean regret) against ln t over the
// last nine tenths of the horizon: 1 for linear regret, less for sublinear. It is
// NaN if regret is not positive throughout.
func (c *Contest) RegretSlope(s *Standing) float64 {
	var x, y []float64
	for i, t := range c.Rounds {
		if regret := s.Curves[Regret][i].Mean(); 10*t >= c.Environment.Horizon {
			if !(regret > 0) {
				return math.NaN()
			}
			x, y = append(x, math.Log(float64(t))), append(y, math.Log(regret))
		}
	}
	_, slope := stat.LinearRegression(x, y, nil, false)
	return slope
}
