package analysis

import (
	"math"

	"golang.org/x/sync/errgroup"

	"cobrah/host/internal/experiments/results"
)

// reader fills a contest, one replication after another.
type reader struct {
	folder  *results.Folder
	contest *Contest
	makers  *results.Makers

	// These are of the replication being read. A record is nil if it failed, or if the contest has none.
	oracle, bound *results.Record
	restReward    float64 // NaN likewise
	totals        runTotals

	visitCounter errgroup.Group // counts the visits of one run while the next is read
}

func (r *reader) readAll() error {
	r.visitCounter.SetLimit(1)
	var readErr error
	for replication := 1; replication <= r.folder.Manifest.Replications && readErr == nil; replication++ {
		readErr = r.readReplication(replication)
	}
	if err := r.visitCounter.Wait(); err != nil {
		return err
	}
	return readErr
}

func (r *reader) readReplication(replication int) error {
	if err := r.readOracle(replication); err != nil {
		return err
	}
	if err := r.readBound(replication); err != nil {
		return err
	}
	if err := r.readRest(replication); err != nil {
		return err
	}
	for _, s := range r.contest.Standings {
		if err := r.readRun(s, replication); err != nil {
			return err
		}
	}
	return nil
}

// load returns nil for a run that failed, and notes why. Where one record stands for all replications, it is read
// once and then passed back in as previous.
func (r *reader) load(s results.Series, replication int, previous *results.Record) (*results.Record, error) {
	if s.Stored(replication) != replication {
		return previous, nil
	}
	record, failure, err := r.folder.Load(s, replication)
	if failure != nil {
		r.contest.Failures = append(r.contest.Failures, Failure{Failure: failure, Series: s, Replication: replication})
	}
	return record, err
}

func (r *reader) readOracle(replication int) (err error) {
	c := r.contest
	r.oracle, err = r.load(c.Oracle, replication, r.oracle)
	if r.oracle == nil {
		return err
	}
	if r.oracle.NoOracle {
		c.NoOracle = true
		return nil
	}
	r.totals.oracle.fill(r.oracle.ExpectedRewards)
	c.OracleReward.Add(r.totals.oracle.mean(0, c.Environment.Horizon))
	return nil
}

func (r *reader) readBound(replication int) (err error) {
	c := r.contest
	if c.Bound == nil {
		return nil
	}
	r.bound, err = r.load(*c.Bound, replication, r.bound)
	if r.bound != nil {
		c.BoundReward.Add(r.bound.Bound)
	}
	return err
}

// readRest reads the run in which nothing is played.
func (r *reader) readRest(replication int) error {
	c := r.contest
	r.restReward = math.NaN()
	if c.Rest == nil {
		return nil
	}
	record, err := r.load(*c.Rest, replication, nil)
	if record != nil {
		r.totals.expected.fill(record.ExpectedRewards)
		r.restReward = r.totals.expected.mean(0, c.Environment.Horizon)
		c.RestReward.Add(r.restReward)
	}
	return err
}

func (r *reader) readRun(s *Standing, replication int) error {
	record, err := r.loadRun(s, replication)
	if err != nil {
		return err
	}
	if record == nil || r.oracle == nil { // a run whose oracle failed lacks its regret
		s.Failed++
		return nil
	}

	c := r.contest
	r.totals.expected.fill(record.ExpectedRewards)
	r.totals.realised.fill(record.Rewards)
	run := &s.Runs[replication-1]
	r.setRewards(run)

	r.makers.Add(s.Series, record)
	s.add(run)
	s.addWarnings(record.Warnings)
	s.DecisionSeconds.Add(record.DecisionSeconds / float64(c.Environment.Horizon))
	s.Digest.add(record)
	c.addCurves(s, &r.totals)
	c.addMetrics(s, record)
	r.visitCounter.Go(func() error { return c.addVisits(s, record, run) })
	return nil
}

func (r *reader) loadRun(s *Standing, replication int) (*results.Record, error) {
	if s.Candidates == nil {
		return r.load(s.Series, replication, nil)
	}
	record, _, err := r.folder.Load(s.Pick(replication), replication) // Rows has noted a candidate's failure
	return record, err
}

// setRewards fills in a run from the totals.
func (r *reader) setRewards(run *Run) {
	horizon := r.contest.Environment.Horizon
	run.Reward = r.totals.expected.mean(0, horizon)
	run.AfterBurnIn = r.totals.expected.mean(r.contest.burnIn, horizon)
	run.Realised = r.totals.realised.mean(0, horizon)
	if !r.contest.NoOracle {
		run.Regret = r.totals.oracle[horizon] - r.totals.expected[horizon]
		run.Oracle = r.totals.oracle.mean(0, horizon)
	}
	run.Rest = r.restReward
	if r.bound != nil {
		run.Bound = r.bound.Bound
	}
}
