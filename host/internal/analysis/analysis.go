// Package analysis turns the runs of a results folder into statistics. It reads
// one run at a time, in a fixed order, so equal runs give equal numbers.
package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"cobrah/host/internal/results"
	"cobrah/internal/fault"
)

// Contest is the outcome of one environment at one budget.
type Contest struct {
	results.Contest
	Standings   []*Standing // in the experiment's order
	Ranking     []*Standing // by mean reward
	Comparisons []Comparison
	Failures    []Failure // of policies, the oracle and the bound

	// OracleReward and BoundReward are over all replications that have them.
	OracleReward, BoundReward Sample

	Rounds  []int // at which curves are given
	Window  int   // of the rolling average reward
	Opening int   // rounds that it takes to play every arm once
	burnIn  int
}

// Standing is one policy's finished runs in a contest. Rewards are a round's, and
// expected unless named Realised.
type Standing struct {
	results.Series
	Failed                        int
	Reward, AfterBurnIn, Realised Sample
	Regret                        Sample // cumulative, at the horizon
	Oracle, Bound                 Sample // on the same replications
	DecisionSeconds               Sample
	Curves                        [len(Measures)][]Sample
	// After the opening, and summed over replications: how many arms were played
	// n times, and how many plays came n rounds after the arm's last.
	Visits, Intervals []int

	rewards []float64 // for each replication; NaN if it failed
}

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
		c := newContest(planned, m.BurnIn)
		r := reader{folder: folder, contest: c}
		for replication := 1; replication <= m.Replications; replication++ {
			if err := r.read(replication); err != nil {
				return nil, fmt.Errorf("%w; give the `cobrah run` command again to finish %s", err, folder.Dir)
			}
		}
		c.Ranking = slices.Clone(c.Standings)
		slices.SortStableFunc(c.Ranking, func(a, b *Standing) int { return cmp.Compare(b.Reward.Mean(), a.Reward.Mean()) })
		c.Comparisons = compare(c.Ranking)
		contests = append(contests, c)
	}
	return contests, nil
}

func newContest(planned results.Contest, burnIn int) *Contest {
	e := planned.Environment
	c := &Contest{
		Contest: planned, Rounds: curveRounds(e.Horizon), burnIn: burnIn,
		Window: max(1, (e.Horizon+10)/20), Opening: (e.Arms + planned.Budget - 1) / planned.Budget,
	}
	for _, series := range planned.Policies {
		s := &Standing{Series: series}
		for measure := range s.Curves {
			if Measure(measure) < Enrolled || e.Objective == "enrollment" {
				s.Curves[measure] = make([]Sample, len(c.Rounds))
			}
		}
		c.Standings = append(c.Standings, s)
	}
	return c
}

// reader fills a contest, one replication after another.
type reader struct {
	folder        *results.Folder
	contest       *Contest
	oracle, bound *results.Record
	sums          runSums
}

// load returns nil for a run that failed, and notes why.
func (r *reader) load(s results.Series, replication int, last *results.Record) (*results.Record, error) {
	if s.Stored(replication) != replication {
		return last, nil
	}
	record, failure, err := r.folder.Load(s, replication)
	if failure != nil {
		r.contest.Failures = append(r.contest.Failures, Failure{failure, s, replication})
	}
	return record, err
}

func (r *reader) read(replication int) (err error) {
	c, horizon := r.contest, r.contest.Environment.Horizon
	if r.oracle, err = r.load(c.Oracle, replication, r.oracle); err != nil {
		return err
	}
	if r.oracle != nil {
		r.sums.oracle.fill(r.oracle.ExpectedRewards)
		c.OracleReward.Add(r.sums.oracle.mean(0, horizon))
	}
	if c.Bound != nil {
		if r.bound, err = r.load(*c.Bound, replication, r.bound); err != nil {
			return err
		}
	}
	if r.bound != nil {
		c.BoundReward.Add(r.bound.Bound)
	}
	for _, s := range c.Standings {
		run, err := r.load(s.Series, replication, nil)
		if err != nil {
			return err
		}
		if run == nil || r.oracle == nil { // without its oracle a run has no regret
			s.Failed, s.rewards = s.Failed+1, append(s.rewards, math.NaN())
			continue
		}
		r.sums.expected.fill(run.ExpectedRewards)
		r.sums.realised.fill(run.Rewards)
		s.rewards = append(s.rewards, r.sums.expected.mean(0, horizon))
		s.Reward.Add(r.sums.expected.mean(0, horizon))
		s.AfterBurnIn.Add(r.sums.expected.mean(c.burnIn, horizon))
		s.Realised.Add(r.sums.realised.mean(0, horizon))
		s.Regret.Add(r.sums.oracle[horizon] - r.sums.expected[horizon])
		s.Oracle.Add(r.sums.oracle.mean(0, horizon))
		s.DecisionSeconds.Add(run.DecisionSeconds / float64(horizon))
		if r.bound != nil {
			s.Bound.Add(r.bound.Bound)
		}
		c.addCurves(s, &r.sums)
		if err := c.addVisits(s, run); err != nil {
			return err
		}
	}
	return nil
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
