// Package markov is the mathematics of restless arms with finitely many states
// (Whittle, 1988).
//
// An [Arm] gives its Whittle indices, and its [Beliefs] when it is seen only
// when played. A [Cohort] follows many arms as a policy knows them: it scores
// their states, bounds what any policy can earn, and makes a [Planner].
package markov

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The actions, which index an arm's rewards and transitions.
const (
	Rest = 0
	Play = 1
)

// Arm pays Rewards[action][state] in a round, and then moves to the state j with
// the chance Transitions[action][state][j]. Each row of chances sums to 1.
type Arm struct {
	Rewards     [2][]float64
	Transitions [2][][]float64
}

// NewArm returns an arm with so many states, whose numbers are all 0.
func NewArm(states int) *Arm {
	arm, numbers, rows := &Arm{}, make([]float64, 2*states*(1+states)), make([][]float64, 2*states)
	for i := range rows {
		rows[i], numbers = numbers[:states:states], numbers[states:]
	}
	arm.Rewards = [2][]float64{numbers[:states:states], numbers[states:]}
	arm.Transitions = [2][][]float64{rows[:states:states], rows[states:]}
	return arm
}

// States returns how many states the arm has.
func (a *Arm) States() int { return len(a.Rewards[Rest]) }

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
