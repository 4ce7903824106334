package analysis

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"cobrah/internal/splitmix"
	"cobrah/internal/stats"
)

// Overall is a policy's results in all contests, on one scale.
type Overall struct {
	Name     string
	Scores   []float64 // its mean in each contest; NaN where it has none
	Problems int       // how many it has
	// Group is the same for policies with scores in the same contests. Only those can be compared overall.
	Group int
	// Score is the interquartile mean of all its runs' scores, and the others are its interval. They are NaN for one replication.
	Score, Low, High float64

	runs []scored
}

type scored struct {
	score       float64
	replication int
}

// scores puts each finished run on the scale from playing nothing, at 0, to the bound or else the oracle, at 1. Their mean
// is the ratio of the means, about which they are linear. It returns nil where the two ends do not differ.
func (s *Standing) scores() (runs []scored) {
	var made, possible []float64
	var size float64
	bounded, rested := !math.IsNaN(s.MeanBound()), !math.IsNaN(s.MeanRest())
	for i, run := range s.Runs {
		low, high := 0.0, run.Oracle
		if bounded {
			high = run.Bound
		}
		if rested {
			low = run.Rest
		}
		if !math.IsNaN(run.Reward) {
			runs, made, possible, size = append(runs, scored{replication: i}), append(made, run.Reward-low), append(possible, high-low), size+math.Abs(high)
		}
	}
	total := floats.Sum(possible)
	if !(total > 1e-6*size) {
		return nil
	}
	share := floats.Sum(made) / total
	for i := range runs {
		runs[i].score = share + (made[i]-share*possible[i])/total*float64(len(runs))
	}
	return runs
}

// Overview returns the policies that have any score: group by group, the best first.
func Overview(contests []*Contest, replications int) (all []*Overall) {
	named := map[string]*Overall{}
	for i, c := range contests {
		for _, s := range c.Standings {
			runs := s.scores()
			if runs == nil {
				continue
			}
			o := named[s.Policy.Name]
			if o == nil {
				o = &Overall{Name: s.Policy.Name, Scores: slices.Repeat([]float64{math.NaN()}, len(contests))}
				named[o.Name], all = o, append(all, o)
			}
			o.Scores[i], o.Problems, o.runs = 0, o.Problems+1, append(o.runs, runs...)
			for _, run := range runs {
				o.Scores[i] += run.score / float64(len(runs))
			}
		}
	}
	for _, o := range all {
		o.Score, o.Low, o.High = bootstrap(o.runs, replications)
		o.Group = slices.IndexFunc(all, func(other *Overall) bool {
			return slices.EqualFunc(o.Scores, other.Scores, func(a, b float64) bool { return math.IsNaN(a) == math.IsNaN(b) })
		})
	}
	best := slices.Repeat([]float64{math.Inf(-1)}, len(all))
	for _, o := range all {
		best[o.Group] = max(best[o.Group], o.Score)
	}
	slices.SortStableFunc(all, func(a, b *Overall) int {
		return cmp.Or(cmp.Compare(best[b.Group], best[a.Group]), a.Group-b.Group, cmp.Compare(b.Score, a.Score))
	})
	return all
}

// bootstrap draws replications with replacement within every contest (Agarwal et al., 2021). It draws the same
// ones for all contests, because they share their seeds.
func bootstrap(runs []scored, replications int) (score, low, high float64) {
	const draws = 2000
	slices.SortFunc(runs, func(a, b scored) int { return cmp.Compare(a.score, b.score) })
	times := slices.Repeat([]float64{1}, replications)
	if score = interquartileMean(runs, times); replications < 2 {
		return score, math.NaN(), math.NaN()
	}
	rng, means := splitmix.Rand(1), make([]float64, 0, draws)
	for range draws {
		clear(times)
		for range replications {
			times[rng.IntN(replications)]++
		}
		if mean := interquartileMean(runs, times); !math.IsNaN(mean) {
			means = append(means, mean)
		}
	}
	slices.Sort(means)
	// Plain percentiles are too narrow for few replications, so they are widened as a t interval would be (Hesterberg, 2015).
	n := float64(replications)
	tail := distuv.UnitNormal.Survival(stats.Quantile(n-1) * math.Sqrt(n/(n-1)))
	return score, stat.Quantile(tail, stat.Empirical, means, nil), stat.Quantile(1-tail, stat.Empirical, means, nil)
}

// interquartileMean is the mean of the middle half of runs that are in rising order, with each replication counted some times.
func interquartileMean(runs []scored, times []float64) float64 {
	var total, below, sum float64
	for _, run := range runs {
		total += times[run.replication]
	}
	for _, run := range runs {
		above := below + times[run.replication]
		sum, below = sum+run.score*max(0, min(above, 0.75*total)-max(below, 0.25*total)), above
	}
	return sum / (total / 2)
}
