// Package analysis turns the runs of a results folder into statistics.
//
// A Problem is one environment at one budget, and has a Result for each policy. A Result sums up that policy's runs,
// one for each replication: a Measure makes one number of each run, such as its mean reward, and the Result keeps those
// numbers and their mean. All policies meet the same arms and luck in a replication, so two results are compared by a
// paired test. The Overview puts the results of all problems on one scale.
//
// Runs are read one at a time and in a fixed order, so memory stays small and equal runs give equal numbers.
package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/fault"
	"cobrah/internal/stats"
)

// Problem is one environment at one budget, with the results of the policies that ran on it.
type Problem struct {
	results.Problem
	*Criteria
	Results     []*Result                 // in the experiment's order
	Ranking     []*Result                 // the same results by the measure RankBy, the best first
	Listed      []*Result                 // the part of the ranking that tables show
	Comparisons map[*Measure][]Comparison // for each tested measure
	Failures    []Failure                 // of the policies and of the references

	NoOracle bool // the environment has no oracle, so there is no regret
	NoGain   bool // the runs show no gain from playing, so the overview leaves the problem out

	// These are the references' rewards a round, over all replications that have them.
	OracleReward, BoundReward, RestReward stats.Sample

	Rounds          []int // the rounds at which curves have a point
	RewardWindow    int   // how many rounds the rolling average of the reward covers
	HeadcountWindow int   // how many the rolling average of the headcount covers, if there is a headcount
	Opening         int   // how many rounds it takes to play every arm once
	BurnIn          int   // how many first rounds RewardAfterBurnIn leaves out
}

// Failure is a run that has no record, and its cause.
type Failure struct {
	*results.Failure
	Series      results.Series
	Replication int
}

// Analyze reads every run of a folder, and judges the policies by the criteria. It also returns the releases
// and machines that made the policies' runs. It fails if a run is damaged or has not been tried.
func Analyze(folder *results.Folder, criteria *Criteria) ([]*Problem, results.Makers, error) {
	shard := folder.Manifest.Shard
	if shard.Count > 1 {
		return nil, nil, fault.Inputf("%s is shard %v of an experiment; join the shards with `cobrah merge`",
			folder.Dir, shard)
	}

	var problems []*Problem
	var makers results.Makers
	for _, planned := range folder.Manifest.Problems() {
		if len(planned.Policies) == 0 {
			continue
		}
		r := &reader{folder: folder, problem: newProblem(planned, folder.Manifest.BurnIn, criteria), makers: &makers}
		if err := r.read(); err != nil {
			return nil, nil, fmt.Errorf("%w; give the `%s` command again to finish %s",
				err, folder.Manifest.Command(), folder.Dir)
		}
		r.problem.rank()
		problems = append(problems, r.problem)
	}
	return problems, makers, nil
}

func newProblem(planned results.Problem, burnIn int, criteria *Criteria) *Problem {
	environment := planned.Environment
	problem := &Problem{
		Problem:      planned,
		Criteria:     criteria,
		Rounds:       curveRounds(environment.Horizon),
		RewardWindow: rewardWindow(environment.Horizon),
		Opening:      divideRoundingUp(environment.Arms, environment.MostPlays(planned.Budget)),
		BurnIn:       burnInOf(environment, burnIn),
	}
	if environment.Headcount != nil {
		problem.HeadcountWindow = max(1, environment.Headcount.Window)
	}
	return problem
}

// burnInOf returns an environment's burn-in, which is the experiment's, but at least its history.
func burnInOf(e *results.Environment, burnIn int) int { return max(burnIn, e.HistoryRounds()) }

// rank orders and compares the problem's results, once all runs are read. Results that are equal in the measure RankBy,
// or that lack it, stand in order of mean reward. So a result with no finished run comes last.
func (p *Problem) rank() {
	p.Ranking = slices.Clone(p.Results)
	slices.SortStableFunc(p.Ranking, func(a, b *Result) int {
		return cmp.Or(
			cmp.Compare(p.RankBy.Merit(b.Mean(p.RankBy)), p.RankBy.Merit(a.Mean(p.RankBy))),
			cmp.Compare(b.Mean(MeanReward), a.Mean(MeanReward)),
		)
	})
	for i, result := range p.Ranking {
		result.Rank = i + 1
	}
	p.Listed = Shortlist(p.Ranking, ListedOfSweep, (*Result).Plugin)
	p.Comparisons = map[*Measure][]Comparison{}
	for _, measure := range p.Tested {
		p.Comparisons[measure] = compare(p.Ranking, p.Listed, measure)
	}
	p.NoGain = p.showsNoGain()
}

// Leader returns the result that is ranked first.
func (p *Problem) Leader() *Result { return p.Ranking[0] }

// TopEarner returns the result with the highest mean reward, which is the leader if the problem is ranked by that.
func (p *Problem) TopEarner() *Result {
	return slices.MaxFunc(p.Ranking, func(a, b *Result) int { return cmp.Compare(a.Mean(MeanReward), b.Mean(MeanReward)) })
}

// Finished returns the results that have a finished run, in the experiment's order.
func (p *Problem) Finished() []*Result {
	return slices.DeleteFunc(slices.Clone(p.Results), func(result *Result) bool { return result.Finished == 0 })
}

// reader fills a problem with the runs in a folder, one replication after another.
type reader struct {
	folder  *results.Folder
	problem *Problem
	makers  *results.Makers

	// These are the records of the replication being read. One is nil if it failed, or if the problem has none.
	oracle, bound *results.Record

	// measurer decodes the choices of one run and measures it, while the next run is read.
	measurer errgroup.Group
}

func (r *reader) read() error {
	rows, failures, err := r.problem.rows(r.folder)
	if err != nil {
		return err
	}
	r.problem.Failures = failures
	replications := r.folder.Manifest.Replications
	for _, row := range rows {
		r.problem.Results = append(r.problem.Results, newResult(r.problem, row, replications))
	}

	r.measurer.SetLimit(1) // so that runs enter the sums in a fixed order
	for replication := 1; replication <= replications && err == nil; replication++ {
		err = r.readReplication(replication)
	}
	return cmp.Or(r.measurer.Wait(), err)
}

func (r *reader) readReplication(replication int) error {
	references, err := r.readReferences(replication)
	if err != nil {
		return err
	}
	for _, result := range r.problem.Results {
		var record *results.Record
		if result.Candidates == nil {
			record, err = r.load(result.Series, replication, nil)
		} else { // Rows has already noted the failures of a tune's candidates
			record, _, err = r.folder.Load(result.Pick(replication), replication)
		}
		if err != nil {
			return err
		}
		if record == nil || r.oracle == nil { // a run whose oracle failed lacks its regret
			result.Failed++
			continue
		}

		run := newRun(r.problem, result.Pick(replication), replication, record, references)
		r.makers.Add(result.Series, record)
		result.addRecord(run)
		r.measurer.Go(func() error {
			if err := result.countPlays(run); err != nil {
				return err
			}
			result.measure(run)
			result.addGroups(run)
			return nil
		})
	}
	return nil
}

// readReferences reads what the policies' runs of a replication are measured against.
func (r *reader) readReferences(replication int) (found references, err error) {
	problem := r.problem
	horizon := problem.Environment.Horizon
	found = references{bound: math.NaN(), rest: math.NaN()}

	if r.oracle, err = r.load(problem.Oracle, replication, r.oracle); err != nil {
		return found, err
	}
	if r.oracle.GetNoOracle() {
		problem.NoOracle = true
	} else if r.oracle != nil {
		found.oracle = problem.oracleTotals(r.oracle)
		problem.OracleReward.Add(found.oracleTotal() / float64(horizon))
	}

	if problem.Bound != nil {
		if r.bound, err = r.load(*problem.Bound, replication, r.bound); err != nil {
			return found, err
		}
		if r.bound != nil {
			found.bound = r.bound.Bound
			problem.BoundReward.Add(found.bound)
		}
	}

	if problem.Rest != nil {
		rest, err := r.load(*problem.Rest, replication, nil)
		if err != nil {
			return found, err
		}
		if rest != nil {
			found.rest = results.OutlineOf(*problem.Rest, rest).Total / float64(horizon)
			problem.RestReward.Add(found.rest)
		}
	}
	return found, nil
}

// load returns a run's record, or notes the run's failure and returns nil. Where the first replication's record stands
// for all, it is read only once: the caller passes it back as previous.
func (r *reader) load(series results.Series, replication int, previous *results.Record) (*results.Record, error) {
	if series.Stored(replication) != replication {
		return previous, nil
	}
	record, cause, err := r.folder.Load(series, replication)
	if cause != nil {
		failure := Failure{Failure: cause, Series: series, Replication: replication}
		r.problem.Failures = append(r.problem.Failures, failure)
	}
	return record, err
}

func divideRoundingUp(a, b int) int { return (a + b - 1) / b }
