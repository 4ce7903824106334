package analysis

import (
	"cmp"
	"math"

	"golang.org/x/sync/errgroup"

	"cobrah/host/internal/experiments/results"
)

// reader fills a contest, one replication after another.
type reader struct {
	folder        *results.Folder
	contest       *Contest
	oracle, bound *results.Record
	sums          runSums
	tallying      errgroup.Group // the visits of one run, while the next is read
}

func (r *reader) readAll() (err error) {
	r.tallying.SetLimit(1)
	for replication := 1; replication <= r.folder.Manifest.Replications && err == nil; replication++ {
		err = r.read(replication)
	}
	return cmp.Or(r.tallying.Wait(), err)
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
	var rest *results.Record
	if c.Rest != nil {
		if rest, err = r.load(*c.Rest, replication, nil); err != nil {
			return err
		}
	}
	var resting float64
	if rest != nil {
		r.sums.expected.fill(rest.ExpectedRewards)
		resting = r.sums.expected.mean(0, horizon)
		c.RestReward.Add(resting)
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
		if rest != nil && r.bound != nil {
			s.Rest.Add(resting)
			s.gains = append(s.gains, gain{r.sums.expected.mean(0, horizon) - resting, r.bound.Bound - resting})
		}
		c.addCurves(s, &r.sums)
		r.tallying.Go(func() error { return c.addVisits(s, run) })
	}
	return nil
}
