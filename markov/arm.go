// Package markov is the mathematics of restless arms with finitely many states
// (Whittle, 1988).
//
// An [Arm] gives its Whittle indices, and its [Beliefs] when it is seen only
// when played. A [Cohort] follows many arms as a policy knows them: it scores
// their states, bounds what any policy can earn, and makes a [Planner] or a [Lagrangian].
// An [ActionArm] has several kinds of play, each with a cost. All but the indices
// holds for it too, in a cohort from [NewActionCohort].
//
// Throughout, r₀ and P₀ are the rewards and transitions at rest, r₁ and P₁ those
// of a play, cₐ is the cost of the action a, S the number of states, C the budget,
// and λ the price of a unit of cost. A class is the arms of a cohort that share one
// model, and so differ only in their states. Each method is set out at the top of its file:
//
//	whittle.go, tableau.go         Whittle indices
//	beliefs.go                     the belief chain of an arm that is seen only when played
//	relaxation.go, prices.go       the linear programme that relaxes the budget, and the search for its prices
//	bound.go, planner.go           the bound and the policy that come from that programme
//	lagrangian.go                  Hawkins's relaxation, with one price and a discount
//	scale.go                       what tolerances are relative to
package markov

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The actions, which index an arm's rewards and transitions. Further kinds of play follow Play.
const (
	Rest = 0
	Play = 1
)

// Arm pays Rewards[action][state] in a round, and then moves to the state j with
// the probability Transitions[action][state][j]. Each row of probabilities sums to 1.
type Arm struct {
	Rewards     [2][]float64
	Transitions [2][][]float64
}

// NewArm returns an arm with so many states, whose numbers are all 0.
func NewArm(states int) *Arm {
	rewards, rows := newTables(2, states)
	return &Arm{
		Rewards:     [2][]float64(rewards),
		Transitions: [2][][]float64{rows[:states:states], rows[states:]},
	}
}

// States returns how many states the arm has.
func (a *Arm) States() int { return len(a.Rewards[Rest]) }

// ActionArm is an [Arm] with any number of actions. Action 0 is rest, and each other is a kind of play.
type ActionArm struct {
	Rewards     [][]float64
	Transitions [][][]float64
}

// NewActionArm returns an arm with so many actions, rest included, and so many states. Its numbers are all 0.
func NewActionArm(actions, states int) *ActionArm {
	rewards, rows := newTables(actions, states)
	arm := &ActionArm{Rewards: rewards, Transitions: make([][][]float64, actions)}
	for action := range actions {
		arm.Transitions[action] = rows[:states:states]
		rows = rows[states:]
	}
	return arm
}

// States returns how many states the arm has.
func (a *ActionArm) States() int { return len(a.Rewards[Rest]) }

// actionArm returns the same arm, in the same memory.
func (a *Arm) actionArm() *ActionArm {
	return &ActionArm{Rewards: a.Rewards[:], Transitions: a.Transitions[:]}
}

// onePlay returns the arm with rest and its first play alone.
func (a *ActionArm) onePlay() *Arm {
	return &Arm{Rewards: [2][]float64(a.Rewards), Transitions: [2][][]float64(a.Transitions)}
}

// newTables returns a row of rewards for each action, and a row of probabilities for each action and state.
// All are cut from two slices, as a cohort may have millions of arms.
func newTables(actions, states int) (rewards, probabilities [][]float64) {
	rows := make([][]float64, actions*(1+states))
	numbers := make([]float64, len(rows)*states)
	for i := range rows {
		rows[i] = numbers[:states:states]
		numbers = numbers[states:]
	}
	return rows[:actions:actions], rows[actions:]
}

// MyopicGains returns, for each state, what a play adds to this round's reward
// and to the next one's at rest: r₁ − r₀ + (P₁ − P₀)·r₀.
func (a *Arm) MyopicGains() []float64 { return a.actionArm().MyopicGains()[Play] }

// MyopicGains is [Arm.MyopicGains] for each kind of play, by action and then state. Rest has none.
func (a *ActionArm) MyopicGains() [][]float64 {
	scale := a.rewardRange()
	hasHugeRewards := scale > indexRangeRatio*ordinaryScale(a)

	gains := make([][]float64, len(a.Rewards))
	for action := Play; action < len(gains); action++ {
		gains[action] = make([]float64, a.States())
		for s := range gains[action] {
			if hasHugeRewards {
				gains[action][s] = a.myopicGainByTerms(action, s)
			} else {
				gains[action][s] = snapToZero(a.myopicGain(action, s), zeroTolerance*scale)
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

// myopicGainByTerms subtracts the probabilities first, so that a huge reward counts only where a play changes its
// probability.
func (a *ActionArm) myopicGainByTerms(action, state int) float64 {
	gain := a.Rewards[action][state] - a.Rewards[Rest][state]
	largestTerm := math.Abs(gain)
	for next, reward := range a.Rewards[Rest] {
		term := (a.Transitions[action][state][next] - a.Transitions[Rest][state][next]) * reward
		gain += term
		largestTerm = max(largestTerm, math.Abs(term))
	}
	return snapToZero(gain, zeroTolerance*largestTerm)
}
