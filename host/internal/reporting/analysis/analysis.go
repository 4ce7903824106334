// Package analysis turns the runs of a results folder into statistics. It reads
// one run at a time, in a fixed order, so equal runs give equal numbers.
//
// A Contest is one environment at one budget. It has a Standing for each policy, which has a Run for each replication.
package analysis

import (
	"cmp"
	"fmt"
	"slices"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/fault"
	"cobrah/internal/stats"
)

// Contest is the outcome of one environment at one budget.
type Contest struct {
	results.Contest
	Standings   []*Standing // in the experiment's order
	Ranking     []*Standing // by mean reward, the highest first
	Listed      []*Standing // the part of the ranking that tables show
	Comparisons []Comparison
	Failures    []Failure // of policies, the oracle and the bound

	NoOracle bool // the environment has none, so there is no regret
	NoGain   bool // the runs show no gain from playing, so the overview leaves the problem out

	// These are over all replications that have them.
	OracleReward, BoundReward, RestReward stats.Sample

	Rounds  []int // at which curves are given
	Window  int   // of the rolling average reward
	Opening int   // rounds that it takes to play every arm once
	burnIn  int

	HeadcountWindow int // of the rolling average headcount, if there is one
}

// Failure is a run that has no result.
type Failure struct {
	*results.Failure
	Series      results.Series
	Replication int
}

// Analyze reads every run, and says what made those in the standings. It fails if one is damaged or has not been tried.
func Analyze(folder *results.Folder) (contests []*Contest, makers results.Makers, err error) {
	shard := folder.Manifest.Shard
	if shard.Count > 1 {
		return nil, nil, fault.Inputf("%s is shard %v of an experiment; join the shards with `cobrah merge`",
			folder.Dir, shard)
	}

	for _, planned := range folder.Manifest.Contests() {
		if len(planned.Policies) == 0 {
			continue
		}
		c, err := analyzeContest(folder, planned, &makers)
		if err != nil {
			return nil, nil, fmt.Errorf("%w; give the `%s` command again to finish %s",
				err, folder.Manifest.Command(), folder.Dir)
		}
		contests = append(contests, c)
	}
	return contests, makers, nil
}

func analyzeContest(folder *results.Folder, planned results.Contest, makers *results.Makers) (*Contest, error) {
	rows, failures, err := Rows(folder, planned)
	if err != nil {
		return nil, err
	}
	c := newContest(planned, rows, folder.Manifest)
	c.Failures = failures

	r := &reader{folder: folder, contest: c, makers: makers}
	if err := r.readAll(); err != nil {
		return nil, err
	}

	c.Ranking = slices.Clone(c.Standings)
	slices.SortStableFunc(c.Ranking, func(a, b *Standing) int { return cmp.Compare(b.Reward.Mean(), a.Reward.Mean()) })
	for i, s := range c.Ranking {
		s.Rank = i + 1
	}
	c.NoGain = c.showsNoGain()
	c.Listed = Shortlist(c.Ranking, ListedOfSweep, (*Standing).Plugin)
	c.Comparisons = compare(c.Ranking, c.Listed)
	return c, nil
}

func newContest(planned results.Contest, rows []Row, m *results.Manifest) *Contest {
	e := planned.Environment
	c := &Contest{
		Contest: planned,
		Rounds:  curveRounds(e.Horizon),
		Window:  rollingWindow(e.Horizon),
		Opening: divideRoundingUp(e.Arms, e.MostPlays(planned.Budget)),
		burnIn:  m.BurnIn,
	}
	if e.Headcount != nil {
		c.HeadcountWindow = max(1, e.Headcount.Window)
	}
	for _, row := range rows {
		s := &Standing{
			Row:     row,
			Runs:    slices.Repeat([]Run{failedRun()}, m.Replications),
			Metrics: map[string]Curve{},
		}
		for _, measure := range c.Measures() {
			s.Curves[measure] = make(Curve, len(c.Rounds))
		}
		if e.Kinds() > 1 {
			s.Spending = make([]Spending, e.Kinds())
		}
		c.Standings = append(c.Standings, s)
	}
	return c
}

// Finished returns the standings that have a finished run, in the experiment's order.
func (c *Contest) Finished() []*Standing {
	var finished []*Standing
	for _, s := range c.Standings {
		if s.Reward.N > 0 {
			finished = append(finished, s)
		}
	}
	return finished
}

func divideRoundingUp(a, b int) int { return (a + b - 1) / b }
