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
	resting, bound := math.NaN(), math.NaN()
	if r.bound != nil {
		bound = r.bound.Bound
	}
	if rest != nil {
		r.sums.expected.fill(rest.ExpectedRewards)
		resting = r.sums.expected.mean(0, horizon)
		c.RestReward.Add(resting)
	}
	for _, s := range c.Standings {
		var run *results.Record
		if s.Candidates == nil {
			run, err = r.load(s.Series, replication, nil)
		} else { // their failures are known
			run, _, err = r.folder.Load(s.Pick(replication), replication)
		}
		if err != nil {
			return err
		}
		if run == nil || r.oracle == nil { // without its oracle a run has no regret
			s.Failed++
			continue
		}
		r.sums.expected.fill(run.ExpectedRewards)
		r.sums.realised.fill(run.Rewards)
		own := &s.Runs[replication-1]
		own.Reward, own.AfterBurnIn, own.Realised = r.sums.expected.mean(0, horizon), r.sums.expected.mean(c.burnIn, horizon), r.sums.realised.mean(0, horizon)
		own.Regret, own.Oracle, own.Bound, own.Rest = r.sums.oracle[horizon]-r.sums.expected[horizon], r.sums.oracle.mean(0, horizon), bound, resting
		s.add(own)
		s.DecisionSeconds.Add(run.DecisionSeconds / float64(horizon))
		s.Digest.add(run)
		c.addCurves(s, &r.sums)
		c.addMetrics(s, run)
		r.tallying.Go(func() error { return c.addVisits(s, run, own) })
	}
	return nil
}

func (s *Standing) add(run *Run) {
	s.Reward.Add(run.Reward)
	s.AfterBurnIn.Add(run.AfterBurnIn)
	s.Realised.Add(run.Realised)
	s.Regret.Add(run.Regret)
	s.Oracle.Add(run.Oracle)
	if !math.IsNaN(run.Bound) {
		s.Bound.Add(run.Bound)
	}
	if !math.IsNaN(run.Bound + run.Rest) {
		s.Rest.Add(run.Rest)
	}
}
