package markov

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// MyopicGains returns, for each state, what a play adds to this round's reward
// and to the next one's at rest: r₁ − r₀ + (P₁ − P₀)·r₀.
func (a *Arm) MyopicGains() []float64 { return a.actionArm().MyopicGains()[Play] }

// MyopicGains is [Arm.MyopicGains] for each kind of play, by action and then state. Rest has none.
func (a *ActionArm) MyopicGains() [][]float64 {
	scale := a.rewardRange()
	hasHugeRewards := scale > indexDwarfs*ordinaryScale(a)

	gains := make([][]float64, len(a.Rewards))
	for action := Play; action < len(gains); action++ {
		gains[action] = make([]float64, a.States())
		for s := range gains[action] {
			if hasHugeRewards {
				gains[action][s] = a.myopicGainByTerms(action, s)
			} else {
				gains[action][s] = snap(a.myopicGain(action, s), zeroTolerance*scale)
			}
		}
	}
	return gains
}

func (a *ActionArm) myopicGain(action, state int) float64 {
	resting := a.Rewards[Rest]
	now := a.Rewards[action][state] - resting[state]
	later := floats.Dot(a.Transitions[action][state], resting) - floats.Dot(a.Transitions[Rest][state], resting)
	return now + later
}

// myopicGainByTerms subtracts the chances first, so that a huge reward counts only where a play changes its chance.
func (a *ActionArm) myopicGainByTerms(action, state int) float64 {
	gain := a.Rewards[action][state] - a.Rewards[Rest][state]
	largestTerm := math.Abs(gain)
	for next, reward := range a.Rewards[Rest] {
		term := (a.Transitions[action][state][next] - a.Transitions[Rest][state][next]) * reward
		gain += term
		largestTerm = max(largestTerm, math.Abs(term))
	}
	return snap(gain, zeroTolerance*largestTerm)
}
