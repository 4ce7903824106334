package analysis

// The overview compares policies across problems whose rewards have different units. Each problem gets a scale, from a
// low reward that scores 0 to a high reward that scores 1. In a replication, a run's gain is its reward less the low
// one, and the room is the high reward less the low one.

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/host/internal/experiments/results"
	"cobrah/internal/stats"
)

// Overall is one policy's scores on all problems.
type Overall struct {
	Policy   *results.Plugin
	Scores   []float64 // the policy's mean score on each problem, or NaN where it has none
	Problems int       // the number of problems on which it has a score
	// Group is the same for policies that have scores on the same problems. Only those can be compared overall.
	Group int
	// Estimate is the interquartile mean of the scores of all the policy's runs.
	Estimate

	runs []scoredRun
}

// Plugin returns the policy.
func (o *Overall) Plugin() *results.Plugin { return o.Policy }

// Beside returns the policy's overall score on those of its problems on which another policy has a score too.
// It is nil if there are none.
func (o *Overall) Beside(other *Overall) *Overall {
	shared := &Overall{Policy: o.Policy, Scores: slices.Clone(o.Scores)}
	for i, score := range other.Scores {
		if math.IsNaN(score) {
			shared.Scores[i] = math.NaN()
		} else if !math.IsNaN(o.Scores[i]) {
			shared.Problems++
		}
	}
	if shared.Problems == 0 {
		return nil
	}
	isLeftOut := func(run scoredRun) bool { return math.IsNaN(other.Scores[run.problem]) }
	shared.runs = slices.DeleteFunc(slices.Clone(o.runs), isLeftOut)
	shared.Estimate = estimateInterquartileMean(shared.runs)
	return shared
}

// Overview returns the policies that have a score on any problem. They stand group by group, the group with the best
// policy first, and within a group from the best overall score to the worst.
func Overview(problems []*Problem) []*Overall {
	policies := scorePolicies(problems)

	groups := map[string]int{} // by the list of problems that have a score
	for _, policy := range policies {
		policy.Estimate = estimateInterquartileMean(policy.runs)

		var scored []int
		for i, score := range policy.Scores {
			if !math.IsNaN(score) {
				scored = append(scored, i)
			}
		}
		key := fmt.Sprint(scored)
		if _, known := groups[key]; !known {
			groups[key] = len(groups)
		}
		policy.Group = groups[key]
	}

	bestOfGroup := slices.Repeat([]float64{math.Inf(-1)}, len(groups))
	for _, policy := range policies {
		bestOfGroup[policy.Group] = max(bestOfGroup[policy.Group], policy.Score)
	}
	slices.SortStableFunc(policies, func(a, b *Overall) int {
		return cmp.Or(
			cmp.Compare(bestOfGroup[b.Group], bestOfGroup[a.Group]),
			cmp.Compare(a.Group, b.Group),
			cmp.Compare(b.Score, a.Score),
		)
	})
	return policies
}

// scorePolicies scores every run, and gathers the scores by policy. Policies stand in the order of their first scores.
func scorePolicies(problems []*Problem) []*Overall {
	var policies []*Overall
	byName := map[string]*Overall{}
	for i, problem := range problems {
		if problem.NoGain {
			continue
		}
		for _, result := range problem.Results {
			runs := result.scoreRuns(i)
			if runs == nil {
				continue
			}
			policy := byName[result.Policy.Name]
			if policy == nil {
				policy = &Overall{Policy: result.Policy, Scores: slices.Repeat([]float64{math.NaN()}, len(problems))}
				byName[result.Policy.Name] = policy
				policies = append(policies, policy)
			}

			meanScore := 0.0
			for _, run := range runs {
				meanScore += run.score / float64(len(runs))
			}
			policy.Scores[i] = meanScore
			policy.Problems++
			policy.runs = append(policy.runs, runs...)
		}
	}
	return policies
}

// ScaledByLeader reports whether the problem's scale ends at its top earner's reward. It does where the runs that
// play nothing give the scale a start, and neither a bound nor an oracle gives it an end.
func (p *Problem) ScaledByLeader() bool { return p.Rest != nil && p.Bound == nil && p.NoOracle }

// scaledRun is a finished run's reward, and the two ends of the scale in its replication.
type scaledRun struct {
	replication       int // from 0
	reward, low, high float64
}

// scaledRuns returns the result's finished runs with their scale. The scale starts at the reward of playing nothing, or
// at 0 if that was not simulated. It ends at the bound, or else at the oracle's reward, or else at the top earner's.
func (r *Result) scaledRuns() []scaledRun {
	lows := make([]float64, r.Replications())
	if !math.IsNaN(r.CompleteMean(RestReward)) {
		lows = r.Values(RestReward)
	}
	var highs []float64
	switch {
	case !math.IsNaN(r.CompleteMean(Bound)):
		highs = r.Values(Bound)
	case r.Problem.ScaledByLeader():
		highs = r.Problem.TopEarner().Values(MeanReward)
	default:
		highs = r.Values(OracleReward)
	}

	var runs []scaledRun
	for i, reward := range r.Values(MeanReward) {
		if !math.IsNaN(reward) && !math.IsNaN(highs[i]) {
			runs = append(runs, scaledRun{replication: i, reward: reward, low: lows[i], high: highs[i]})
		}
	}
	return runs
}

// scoreRuns scores the result's finished runs, and marks them with the index of their problem. It returns nil if the
// scale has no room.
//
// A run's own ratio, gain/room, would be wild where its room is small. So a score is that ratio linearised about the
// ratio of the means, R, which is then the mean of the scores:
//
//	R = mean gain / mean room,   score = R + (gain − R·room) / mean room.
func (r *Result) scoreRuns(problem int) []scoredRun {
	runs := r.scaledRuns()
	var gains, rooms []float64
	magnitude := 0.0
	for _, run := range runs {
		gains = append(gains, run.reward-run.low)
		rooms = append(rooms, run.high-run.low)
		magnitude += math.Abs(run.high)
	}
	totalRoom := floats.Sum(rooms)
	if !(totalRoom > leastRoom*magnitude) {
		return nil
	}

	ratio := floats.Sum(gains) / totalRoom
	var scored []scoredRun
	for i, run := range runs {
		score := ratio + (gains[i]-ratio*rooms[i])/totalRoom*float64(len(runs))
		scored = append(scored, scoredRun{score: score, problem: problem, replication: run.replication})
	}
	return scored
}

// showsNoGain reports whether the room above playing nothing may be mere luck, so that a score would divide luck by
// luck. A bound holds in expectation, while the run that plays nothing has its luck, so the two differ even where plays
// do nothing.
//
// The room counts as real if it is positive in every replication, or if its mean's 95% interval lies above 0.
// The first condition serves a few replications, whose interval is too wide to show anything. Luck meets either
// condition now and then, so the sure sign is looked for first: that playing changes no reward.
func (p *Problem) showsNoGain() bool {
	mostFinished := slices.MaxFunc(p.Results, func(a, b *Result) int { return a.Finished - b.Finished })
	if math.IsNaN(mostFinished.CompleteMean(RestReward)) {
		return false
	}
	if p.playingChangesNothing() {
		return true
	}

	var room stats.Sample
	alwaysPositive := true
	for _, run := range mostFinished.scaledRuns() {
		room.Add(run.high - run.low)
		if run.high <= run.low {
			alwaysPositive = false
		}
	}
	significant := room.Mean() > room.HalfWidth()
	return !alwaysPositive && !significant
}

// playingChangesNothing reports whether no policy earns more than playing nothing on average, and the oracle earns
// exactly as much as playing nothing in every replication. Without an oracle, every policy must earn exactly as much.
// All runs of a replication share their luck, so this is what happens where plays do nothing, or only harm.
func (p *Problem) playingChangesNothing() bool {
	witness := OracleReward
	if p.NoOracle {
		witness = MeanReward
	}
	for _, result := range p.Results {
		rests := result.Values(RestReward)
		policyGain := pairedDifferences(result.Values(MeanReward), rests)
		witnessGain := pairedDifferences(result.Values(witness), rests)
		if policyGain.Mean() > 0 || math.Abs(witnessGain.Mean()) > 0 || witnessGain.StandardError() > 0 {
			return false
		}
	}
	return true
}
