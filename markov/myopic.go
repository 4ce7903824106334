package markov

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// MyopicGains returns, for each state, what a play adds to this round's reward
// and to the next one's at rest: r₁ − r₀ + (P₁ − P₀)·r₀.
func (a *Arm) MyopicGains() []float64 {
	resting := a.Rewards[Rest]
	scale := a.rewardRange()
	hasHugeRewards := scale > indexDwarfs*ordinaryScale(a)

	gains := make([]float64, a.States())
	for s := range gains {
		if hasHugeRewards {
			gains[s] = a.myopicGainByTerms(s)
			continue
		}
		now := a.Rewards[Play][s] - resting[s]
		later := floats.Dot(a.Transitions[Play][s], resting) - floats.Dot(a.Transitions[Rest][s], resting)
		gains[s] = snap(now+later, zeroTolerance*scale)
	}
	return gains
}

// myopicGainByTerms subtracts the chances first, so that a huge reward counts only where a play changes its chance.
func (a *Arm) myopicGainByTerms(state int) float64 {
	gain := a.Rewards[Play][state] - a.Rewards[Rest][state]
	largestTerm := math.Abs(gain)
	for next, reward := range a.Rewards[Rest] {
		term := (a.Transitions[Play][state][next] - a.Transitions[Rest][state][next]) * reward
		gain += term
		largestTerm = max(largestTerm, math.Abs(term))
	}
	return snap(gain, zeroTolerance*largestTerm)
}
