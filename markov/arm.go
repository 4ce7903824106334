// Package markov is the mathematics of restless arms with finitely many states
// (Whittle, 1988).
//
// An [Arm] gives its Whittle indices, and its [Beliefs] when it is seen only
// when played. A [Cohort] follows many arms as a policy knows them: it scores
// their states, bounds what any policy can earn, and makes a [Planner].
package markov

import "gonum.org/v1/gonum/floats"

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
	gains, resting, scale := make([]float64, a.States()), a.Rewards[Rest], a.scale()
	for s := range gains {
		later := floats.Dot(a.Transitions[Play][s], resting) - floats.Dot(a.Transitions[Rest][s], resting)
		gains[s] = snap(a.Rewards[Play][s]-resting[s]+later, 1e-12*scale)
	}
	return gains
}

// scale is the range of the arm's rewards, which tolerances are relative to.
func (a *Arm) scale() float64 {
	rest, play := a.Rewards[Rest], a.Rewards[Play]
	if spread := max(floats.Max(rest), floats.Max(play)) - min(floats.Min(rest), floats.Min(play)); spread > 0 {
		return spread
	}
	return 1
}

// snap keeps rounding from giving a sign to 0, since the sign decides whether an arm is played.
func snap(value, noise float64) float64 {
	if -noise <= value && value <= noise {
		return 0
	}
	return value
}
