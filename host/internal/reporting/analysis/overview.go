package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/stats"
)

// Overall is a policy's results in all contests, on one scale.
type Overall struct {
	Policy   *results.Plugin
	Scores   []float64 // its mean in each contest; NaN where it has none
	Problems int       // how many it has
	// Group is the same for policies with scores in the same contests. Only those can be compared overall.
	Group int
	// Estimate is the interquartile mean of all its runs' scores.
	Estimate

	runs []scoredRun
}

// Overview returns the policies that have any score: group by group, the best first.
func Overview(contests []*Contest) []*Overall {
	all := gatherScores(contests)
	groups := map[string]int{}
	for _, o := range all {
		o.Estimate = estimateInterquartileMean(o.runs)
		problems := o.problemSet()
		if _, known := groups[problems]; !known {
			groups[problems] = len(groups)
		}
		o.Group = groups[problems]
	}

	bestOfGroup := slices.Repeat([]float64{math.Inf(-1)}, len(all))
	for _, o := range all {
		bestOfGroup[o.Group] = max(bestOfGroup[o.Group], o.Score)
	}
	slices.SortStableFunc(all, func(a, b *Overall) int {
		return cmp.Or(
			cmp.Compare(bestOfGroup[b.Group], bestOfGroup[a.Group]),
			cmp.Compare(a.Group, b.Group),
			cmp.Compare(b.Score, a.Score),
		)
	})
	return all
}

// gatherScores returns the policies in the order of their first scores.
func gatherScores(contests []*Contest) []*Overall {
	var all []*Overall
	byName := map[string]*Overall{}
	for problem, c := range contests {
		if c.NoGain {
			continue
		}
		for _, s := range c.Standings {
			runs := c.scores(s, problem)
			if runs == nil {
				continue
			}
			o := byName[s.Policy.Name]
			if o == nil {
				o = &Overall{Policy: s.Policy, Scores: slices.Repeat([]float64{math.NaN()}, len(contests))}
				byName[s.Policy.Name] = o
				all = append(all, o)
			}
			o.addProblem(problem, runs)
		}
	}
	return all
}

func (o *Overall) addProblem(problem int, runs []scoredRun) {
	mean := 0.0
	for _, run := range runs {
		mean += run.score / float64(len(runs))
	}
	o.Scores[problem] = mean
	o.Problems++
	o.runs = append(o.runs, runs...)
}

// problemSet is equal for policies with scores in the same contests.
func (o *Overall) problemSet() string {
	var problems []int
	for problem, score := range o.Scores {
		if !math.IsNaN(score) {
			problems = append(problems, problem)
		}
	}
	return fmt.Sprint(problems)
}

// Plugin returns the policy.
func (o *Overall) Plugin() *results.Plugin { return o.Policy }

// ScaledByLeader reports whether the overview's scale ends at the leader's reward. It does where the runs that play
// nothing give the scale a start, and neither a bound nor an oracle gives it an end.
func (c *Contest) ScaledByLeader() bool { return c.Rest != nil && c.Bound == nil && c.NoOracle }

// scale returns the rewards that score 0 and 1 in one of a standing's replications, counted from 0.
func (c *Contest) scale(s *Standing, replication int) (low, high float64) {
	run := s.Runs[replication]
	if !math.IsNaN(s.MeanRest()) {
		low = run.Rest
	}
	switch {
	case c.ScaledByLeader():
		return low, c.Ranking[0].Runs[replication].Reward
	case !math.IsNaN(s.MeanBound()):
		return low, run.Bound
	default:
		return low, run.Oracle
	}
}

// showsNoGain reports whether the room between playing nothing and the top of the scale may be mere luck, so that a
// score would divide luck by luck. A bound holds in expectation, while the run that plays nothing has its luck, so the
// two differ even where plays do nothing.
//
// The room counts as real if it is positive in every replication, or if its mean's 95% interval lies above 0.
// The first condition serves a few replications, whose interval is too wide to show anything. Luck passes either
// condition now and then, so the sure sign is looked for first: that playing changes no reward.
func (c *Contest) showsNoGain() bool {
	mostFinished := slices.MaxFunc(c.Standings, func(a, b *Standing) int { return a.Reward.N - b.Reward.N })
	if math.IsNaN(mostFinished.MeanRest()) {
		return false
	}
	if c.playingChangesNothing() {
		return true
	}

	var room stats.Sample
	alwaysPositive := true
	for replication, run := range mostFinished.Runs {
		low, high := c.scale(mostFinished, replication)
		if run.Finished() && !math.IsNaN(high) {
			room.Add(high - low)
			alwaysPositive = alwaysPositive && high > low
		}
	}
	significant := room.Mean() > room.Half()
	return !alwaysPositive && !significant
}

// playingChangesNothing reports whether no policy earns more than playing nothing on average, and the oracle earns
// exactly as much in every replication. Without an oracle, every policy must earn exactly as much.
// All runs of a replication share their luck, so this is what happens where plays do nothing, or only harm.
func (c *Contest) playingChangesNothing() bool {
	for _, s := range c.Standings {
		if s.Reward.Mean()-s.MeanRest() > rounding*math.Abs(s.MeanRest()) {
			return false
		}
		for _, run := range s.Runs {
			reward := run.Oracle
			if c.NoOracle {
				reward = run.Reward
			}
			if math.Abs(reward-run.Rest) > rounding*math.Abs(run.Rest) {
				return false
			}
		}
	}
	return true
}

// scores puts each finished run on the scale from playing nothing, at 0, to the bound or else the oracle, at 1.
// It returns nil where the two ends do not differ.
//
// A run's own ratio, gain/room, would be wild where its room is small. So a score is that ratio made linear about the
// ratio of the means, R, which is then the scores' mean:
//
//	score = R + (gain − R·room) / mean room.
func (c *Contest) scores(s *Standing, problem int) []scoredRun {
	var runs []scoredRun
	var gains, rooms []float64
	magnitude := 0.0
	for replication, run := range s.Runs {
		low, high := c.scale(s, replication)
		if !run.Finished() || math.IsNaN(high) {
			continue
		}
		runs = append(runs, scoredRun{problem: problem, replication: replication})
		gains = append(gains, run.Reward-low)
		rooms = append(rooms, high-low)
		magnitude += math.Abs(high)
	}

	totalRoom := floats.Sum(rooms)
	if !(totalRoom > leastRoom*magnitude) {
		return nil
	}
	ratio := floats.Sum(gains) / totalRoom
	for i := range runs {
		runs[i].score = ratio + (gains[i]-ratio*rooms[i])/totalRoom*float64(len(runs))
	}
	return runs
}
