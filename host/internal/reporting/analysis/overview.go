package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/host/internal/experiments/results"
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
		for _, s := range c.Standings {
			runs := s.scores(problem)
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

// scores puts each finished run on the scale from playing nothing, at 0, to the bound or else the oracle, at 1.
// It returns nil where the two ends do not differ.
//
// A run's own ratio, gain/room, would be wild where its room is small. So a score is that ratio made linear about the
// ratio of the means, R, which is then the scores' mean:
//
//	score = R + (gain − R·room) / mean room.
func (s *Standing) scores(problem int) []scoredRun {
	hasBound := !math.IsNaN(s.MeanBound())
	hasRest := !math.IsNaN(s.MeanRest())

	var runs []scoredRun
	var gains, rooms []float64
	magnitude := 0.0
	for replication, run := range s.Runs {
		if !run.Finished() {
			continue
		}
		low, high := 0.0, run.Oracle
		if hasBound {
			high = run.Bound
		}
		if hasRest {
			low = run.Rest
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
