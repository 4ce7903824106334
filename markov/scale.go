package markov

// Tolerances, grids and the smoothing are all relative to the size of the rewards. Usually that is their range.
// But a table may bar an action with a reward such as −10⁹, and a penalty that is never paid must change nothing.
// So where the range dwarfs the ordinary rewards, the functions in this file measure those.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// rewardRange returns the arm's highest reward less its lowest, or 1 if all are equal.
func (a *ActionArm) rewardRange() float64 {
	highest := math.Inf(-1)
	lowest := math.Inf(1)
	for _, rewards := range a.Rewards {
		highest = max(highest, floats.Max(rewards))
		lowest = min(lowest, floats.Min(rewards))
	}
	if highest > lowest {
		return highest - lowest
	}
	return 1
}

// smallestReward returns the least size of any reward but 0. It is +Inf if all are 0.
func (a *Arm) smallestReward() float64 {
	smallest := math.Inf(1)
	for _, rewards := range a.Rewards {
		for _, reward := range rewards {
			if reward != 0 {
				smallest = min(smallest, math.Abs(reward))
			}
		}
	}
	return smallest
}

// largestBelowGap sorts the sizes of the rewards other than 0, and returns the largest size that the next one exceeds
// by more than a factor. It is +Inf if there is no such gap. A size below 1 counts as 1, or a reward that is nearly 0
// would make an ordinary reward look huge.
func (a *Arm) largestBelowGap(factor float64) float64 {
	sizes := slices.Concat(a.Rewards[Rest], a.Rewards[Play])
	for i, reward := range sizes {
		sizes[i] = math.Abs(reward)
	}
	slices.Sort(sizes)
	for i := len(sizes) - 2; i >= 0 && sizes[i] > 0; i-- {
		if sizes[i+1] > factor*max(sizes[i], 1) {
			return sizes[i]
		}
	}
	return math.Inf(1)
}

// ordinaryScale returns the size of an ordinary difference between two rewards of an arm, or +Inf if there is none.
//
// Each reward is measured from the one of its arm that is nearest to 0, so a constant added to all of them does not
// count. The result is the lower quartile of the distinct distances, so a penalty does not count either, even if
// most states have it.
func ordinaryScale(arms ...*ActionArm) float64 {
	var distances []float64
	for _, arm := range arms {
		rewards := slices.Concat(arm.Rewards...)
		origin := rewards[floats.NearestIdx(rewards, 0)]
		rounding := zeroTolerance * min(arm.rewardRange(), 1) // as between 0.1 + 0.2 and 0.3
		for _, reward := range rewards {
			if distance := math.Abs(reward - origin); distance > rounding {
				distances = append(distances, distance)
			}
		}
	}
	if len(distances) == 0 {
		return math.Inf(1)
	}
	slices.Sort(distances)
	distances = slices.Compact(distances)
	return distances[(len(distances)-1)/4]
}

// cohortRangeRatio is how many times the ordinary scale a cohort's range of rewards may be, and still serve as its
// scale. At that limit the planner smooths over about 1% of an ordinary reward.
// TestAPenaltyThatIsNeverPaidChangesNoPlan guards it.
const cohortRangeRatio = 30

// scales returns the widest range of rewards of any arm, and the finest scale on which the search for prices must
// work. They are equal unless the range dwarfs the ordinary rewards.
func (c *Cohort) scales() (widest, finest float64) {
	var sample []*ActionArm
	stride := 1 + len(c.classes)/maxPricedClasses
	for i, class := range c.classes {
		widest = max(widest, class.arm.rewardRange())
		if i%stride == 0 {
			sample = append(sample, class.arm)
		}
	}
	if ordinary := ordinaryScale(sample...); widest > cohortRangeRatio*ordinary {
		return widest, ordinary
	}
	return widest, widest
}

// beliefRangeRatio is how many times the ordinary scale an arm's range of rewards may be, before its beliefs need a
// finer grid. At that limit, merging on [beliefGrid] moves an expected reward by about 10⁻⁴ of an ordinary reward.
const beliefRangeRatio = 1000

// refineGrid returns the grid for the arm's beliefs. A tiny probability of a huge reward matters, so with such a reward
// the grid is finer in proportion.
func (a *ActionArm) refineGrid(grid float64) float64 {
	ratio := a.rewardRange() / ordinaryScale(a)
	if ratio > beliefRangeRatio {
		return grid / ratio
	}
	return grid
}

// snapToZero returns 0 for a value within noise of it. Rounding must not give 0 a sign, which decides whether an arm
// is played.
func snapToZero(value, noise float64) float64 {
	if -noise <= value && value <= noise {
		return 0
	}
	return value
}
