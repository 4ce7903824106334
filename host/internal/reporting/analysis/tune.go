package analysis

import (
	"cmp"
	"hash/maphash"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/stats"
)

// Row is a line of a contest's table: one series, or a tune that picks among several.
type Row struct {
	results.Series // of a tune, only its environment, its budget and its policy's name and sweep count
	Candidates     []Candidate
	picks          []int // for each replication
}

// Candidate is one combination of a grid's values, over all replications.
type Candidate struct {
	results.Series
	Reward stats.Sample
	Digest Digest
}

// Digest is equal for two series whose finished runs have the same choices and mean rewards. It holds within one process.
type Digest uint64

var digestSeed = maphash.MakeSeed()

func (d *Digest) add(run *results.Record) {
	*d = Digest(maphash.Comparable(digestSeed, [4]uint64{
		uint64(*d), uint64(run.Replication), maphash.Bytes(digestSeed, run.Choices), math.Float64bits(floats.Sum(run.ExpectedRewards)),
	}))
}

// Pick returns the series whose run stands for the row in a replication.
func (r *Row) Pick(replication int) results.Series {
	if r.Candidates == nil {
		return r.Series
	}
	return r.Candidates[r.picks[replication-1]].Series
}

// Chosen is some values that a tune picked, and for how many replications.
type Chosen struct {
	Values results.Values
	Count  int
}

// Chosen lists them, the most frequent first.
func (r *Row) Chosen() (chosen []Chosen) {
	for _, c := range r.Candidates {
		chosen = append(chosen, Chosen{Values: c.Policy.Tuned})
	}
	for _, pick := range r.picks {
		chosen[pick].Count++
	}
	slices.SortStableFunc(chosen, func(a, b Chosen) int { return b.Count - a.Count })
	return slices.DeleteFunc(chosen, func(c Chosen) bool { return c.Count == 0 })
}

// Rows returns a contest's rows, and the failures of its tunes' candidates. It fails if one of their runs is missing.
func Rows(folder *results.Folder, c results.Contest) (rows []Row, failures []Failure, err error) {
	for _, s := range c.Policies {
		if len(s.Policy.Tuned) == 0 {
			rows = append(rows, Row{Series: s})
			continue
		}
		if name := s.Policy.Row(); len(rows) == 0 || rows[len(rows)-1].Policy.Name != name {
			row := Row{Series: s}
			row.Key, row.Policy = "", &results.Plugin{Name: name, Variant: results.Variant{Entry: s.Policy.Entry, Swept: s.Policy.Swept}}
			rows = append(rows, row)
		}
		row := &rows[len(rows)-1]
		row.Candidates = append(row.Candidates, Candidate{Series: s})
	}
	for i := range rows {
		var rewards [][]float64
		for j := range rows[i].Candidates {
			candidate, own := &rows[i].Candidates[j], slices.Repeat([]float64{math.NaN()}, folder.Manifest.Replications)
			for k := range own {
				run, failure, err := folder.Load(candidate.Series, k+1)
				if err != nil {
					return nil, nil, err
				} else if failure != nil {
					failures = append(failures, Failure{failure, candidate.Series, k + 1})
					continue
				}
				own[k] = floats.Sum(run.ExpectedRewards) / float64(c.Environment.Horizon)
				candidate.Reward.Add(own[k])
				candidate.Digest.add(run)
			}
			rewards = append(rewards, own)
		}
		rows[i].picks = pick(rewards)
	}
	return rows, failures, nil
}

// merit is how a candidate did on some replications.
type merit struct {
	failures int
	reward   float64
}

func (m merit) plus(other merit) merit {
	return merit{m.failures + other.failures, m.reward + other.reward}
}

// pick returns for each replication the candidate that did best on the half of the replications that follow it, round a
// circle: the one that failed in fewest, then the one with the highest reward, then the first. rewards is by candidate,
// and NaN for a failure. A reward counts from its replication's mean, so that failing in a hard one is no advantage.
//
// Picking on all the others would be as unbiased. But two replications that pick for each other have correlated scores,
// and a t interval would then cover as little as 75% of the time.
func pick(rewards [][]float64) []int {
	if rewards == nil {
		return nil
	}
	n := len(rewards[0])
	means := make([]stats.Sample, n)
	for _, own := range rewards {
		for k, reward := range own {
			if !math.IsNaN(reward) {
				means[k].Add(reward)
			}
		}
	}
	picks, best := make([]int, n), make([]merit, n)
	for i, own := range rewards {
		merits := make([]merit, n)
		for k, reward := range own {
			if merits[k] = (merit{reward: reward - means[k].Mean()}); math.IsNaN(reward) {
				merits[k] = merit{failures: 1}
			}
		}
		for k, others := range windows(slices.Concat(merits[1:], merits), max(1, n/2))[:n] {
			if i == 0 || cmp.Or(best[k].failures-others.failures, cmp.Compare(others.reward, best[k].reward)) > 0 {
				picks[k], best[k] = i, others
			}
		}
	}
	return picks
}

// windows returns the sum of each run of some merits. It joins the end of one block to the start of the next, since
// a difference of running totals would let the rounding of other replications break a tie.
func windows(merits []merit, size int) []merit {
	sums, start := slices.Clone(merits), merit{}
	for k := len(sums) - 2; k >= 0; k-- {
		if (k+1)%size != 0 {
			sums[k] = sums[k].plus(sums[k+1])
		}
	}
	for k := 0; k+size <= len(sums); k++ {
		if k%size == 0 {
			start = merit{}
		} else {
			start = start.plus(merits[k+size-1])
		}
		sums[k] = sums[k].plus(start)
	}
	return sums
}
