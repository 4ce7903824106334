package analysis

// A tuned policy is run with every combination of its options' values, each of which is a candidate. It gets one row in
// the ranking, whose run in each replication is that of the candidate which did best in other replications. This is
// cross-validation: taking the best candidate on the replication itself would count its luck as skill.

import (
	"cmp"
	"math"
	"slices"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/stats"
)

// Row says which runs make up one row of a problem's ranking: those of one series, or those picked from a tune's
// candidates.
type Row struct {
	// Series of a tuned row has only the environment, the budget, and the policy's name, action and swept values.
	// It counts as packed if any candidate is, and then has the first such candidate's Packed.
	results.Series
	Candidates []Candidate // nil unless the row is tuned
	picks      []int       // for each replication, an index into Candidates
}

// Candidate is one combination of a tune's values, with its runs in all replications.
type Candidate struct {
	results.Series
	// Merit has a value for each run that has one of the measure RankBy, with the sign that makes the higher the better.
	Merit   stats.Sample
	Missing error // why a finished run has no value of that measure
	Digest  Digest
}

// Pick returns the series whose run stands for the row in a replication, counted from 1.
func (r *Row) Pick(replication int) results.Series {
	if r.Candidates == nil {
		return r.Series
	}
	return r.Candidates[r.picks[replication-1]].Series
}

// Chosen is the values of a candidate that a tune picked, and the number of replications for which it did.
type Chosen struct {
	Values results.Values
	Count  int
}

// Chosen lists the candidates that the row picked, the most frequent first.
func (r *Row) Chosen() []Chosen {
	var chosen []Chosen
	for _, candidate := range r.Candidates {
		chosen = append(chosen, Chosen{Values: candidate.Policy.Tuned})
	}
	for _, pick := range r.picks {
		chosen[pick].Count++
	}
	slices.SortStableFunc(chosen, func(a, b Chosen) int { return b.Count - a.Count })
	return slices.DeleteFunc(chosen, func(c Chosen) bool { return c.Count == 0 })
}

// Rows returns a problem's rows, with the picks of those that are tuned, and the failures among the candidates' runs.
// It fails if a candidate's run is missing.
func Rows(folder *results.Folder, problem results.Problem) ([]Row, []Failure, error) {
	return newProblem(problem, folder.Manifest.BurnIn, NewCriteria(folder.Manifest.Set)).rows(folder)
}

func (p *Problem) rows(folder *results.Folder) ([]Row, []Failure, error) {
	rows := groupIntoRows(p.Policies)
	var failures []Failure
	for i := range rows {
		row := &rows[i]
		if row.Candidates == nil {
			continue
		}
		var merits [][]float64
		for j := range row.Candidates {
			ownMerits, ownFailures, err := row.Candidates[j].read(folder, p)
			if err != nil {
				return nil, nil, err
			}
			merits = append(merits, ownMerits)
			failures = append(failures, ownFailures...)
		}
		row.picks = pickCandidates(merits)
	}
	return rows, failures, nil
}

// groupIntoRows makes one row of each tune's candidates, which follow one another, and one row of every other series.
func groupIntoRows(policies []results.Series) []Row {
	var rows []Row
	for _, series := range policies {
		policy := series.Policy
		if len(policy.Tuned) == 0 {
			rows = append(rows, Row{Series: series})
			continue
		}

		startsTune := len(rows) == 0 || rows[len(rows)-1].Policy.Name != policy.Row()
		if startsTune {
			common := *policy // what all the tune's candidates have in common
			common.Name = policy.Row()
			common.Key = ""
			common.Options = nil
			common.Tuned = nil
			shared := series
			shared.Key = ""
			shared.Policy = &common
			rows = append(rows, Row{Series: shared})
		}
		row := &rows[len(rows)-1]
		row.Candidates = append(row.Candidates, Candidate{Series: series})
		row.Packed = cmp.Or(row.Packed, series.Packed)
	}
	return rows
}

// read fills in the candidate, and returns its merit in each replication. That is NaN where the run failed or has none.
func (c *Candidate) read(folder *results.Folder, problem *Problem) (merits []float64, failures []Failure, err error) {
	merits = slices.Repeat([]float64{math.NaN()}, folder.Manifest.Replications)
	for replication := 1; replication <= folder.Manifest.Replications; replication++ {
		record, failure, err := folder.Load(c.Series, replication)
		if err != nil {
			return nil, nil, err
		}
		if failure != nil {
			failures = append(failures, Failure{Failure: failure, Series: c.Series, Replication: replication})
			continue
		}
		run := newRun(problem, c.Series, replication, record, references{})
		merit, err := c.meritOf(run)
		if err != nil {
			return nil, nil, err
		}
		merits[replication-1] = merit
		if !math.IsNaN(merit) {
			c.Merit.Add(merit)
		}
		c.Digest.add(run)
	}
	return merits, failures, nil
}

// meritOf returns a run's value of the measure RankBy, with the sign that makes the higher the better.
// It returns NaN, and notes the reason, if the run has no value.
func (c *Candidate) meritOf(run *Run) (float64, error) {
	problem := run.Problem
	// All candidates have the same oracle in a replication, so the least regret is the highest reward.
	if problem.RankBy == MeanReward || problem.RankBy == Regret {
		return run.total / float64(c.Environment.Horizon), nil
	}
	if run.packed == nil {
		if err := run.decodeChoices(c.Series, nil); err != nil {
			return 0, err
		}
	}
	value, missing := run.value(problem.RankBy)
	if c.Missing == nil {
		c.Missing = missing
	}
	return problem.RankBy.Merit(value), nil
}

// pickCandidates returns the index of the candidate that stands for each replication. merits[c][k] is candidate c's
// merit in replication k, or NaN if it has none there, which counts as a failure.
//
// Of n replications, the k-th is validated on the next half, round a circle: k + 1, …, k + ⌊n/2⌋ (mod n). Its pick is
// the candidate with the fewest failures there, then with the highest total merit there, and then the first one listed.
//
// Validating on all the other replications would be as unbiased. But two replications that pick for each other have
// correlated scores, and a t interval would then cover as little as 75% of the time.
func pickCandidates(merits [][]float64) []int {
	replications := len(merits[0])
	validationSize := max(1, replications/2)

	// Each merit is counted from its replication's mean over the candidates, so that a candidate gains nothing by
	// failing in a replication where all merits are low.
	means := make([]stats.Sample, replications)
	for _, candidateMerits := range merits {
		for k, merit := range candidateMerits {
			if !math.IsNaN(merit) {
				means[k].Add(merit)
			}
		}
	}

	picks := make([]int, replications)
	best := make([]performance, replications)
	for candidate, candidateMerits := range merits {
		performances := make([]performance, replications)
		for k, merit := range candidateMerits {
			if math.IsNaN(merit) {
				performances[k].failures = 1
			} else {
				performances[k].merit = merit - means[k].Mean()
			}
		}

		// The circle is unrolled from the second replication on, so that the window at k starts at replication k + 1.
		unrolled := slices.Concat(performances[1:], performances)
		validated := windowSums(unrolled, validationSize)
		for k := range replications {
			if candidate == 0 || validated[k].beats(best[k]) {
				picks[k] = candidate
				best[k] = validated[k]
			}
		}
	}
	return picks
}

// performance is a candidate's number of failed runs, and its total merit, in some replications.
type performance struct {
	failures int
	merit    float64
}

func (p performance) plus(other performance) performance {
	return performance{failures: p.failures + other.failures, merit: p.merit + other.merit}
}

func (p performance) beats(other performance) bool {
	if p.failures != other.failures {
		return p.failures < other.failures
	}
	return p.merit > other.merit
}

// windowSums returns at index k the sum of terms[k : k+size], wherever that many terms are left, in linear time.
//
// A difference of running totals would let the rounding of terms outside the window break a tie. So the terms are cut
// into blocks of that size, and each window's sum is the tail of one block plus the head of the next.
func windowSums(terms []performance, size int) []performance {
	sums := slices.Clone(terms)
	for k := len(sums) - 2; k >= 0; k-- { // the tails: from k to the end of its block
		endsBlock := (k+1)%size == 0
		if !endsBlock {
			sums[k] = sums[k].plus(sums[k+1])
		}
	}

	var head performance // from the start of the next block to the end of the window
	for k := 0; k+size <= len(sums); k++ {
		startsBlock := k%size == 0
		if startsBlock {
			head = performance{}
		} else {
			head = head.plus(terms[k+size-1])
		}
		sums[k] = sums[k].plus(head)
	}
	return sums
}
