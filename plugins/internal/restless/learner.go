package restless

import (
	"cobrah/markov"
	"cobrah/sdk"
)

// Learner is the common part of the policies that see every state and no transitions. It plays by the indices of the
// states that the arms are in. A policy embeds it, and adds an Observe that sets those indices.
type Learner struct {
	Moves
	Indices [][]float64 // for each arm and state; 0 at first

	scores []float64
}

// NewLearner starts every index at 0.
func NewLearner(run *sdk.Run) Learner {
	return Learner{
		Moves:   NewMoves(run),
		Indices: PerState[float64](run),
		scores:  make([]float64, run.Arms),
	}
}

// PerState returns a table with a zero for each arm and state.
func PerState[T any](run *sdk.Run) [][]T {
	table := make([][]T, run.Arms)
	for arm, chain := range run.ActionChains {
		table[arm] = make([]T, len(chain.Rewards[markov.Rest]))
	}
	return table
}

// BlankArms returns, for each arm, one with its rewards and with transitions that are all 0.
func BlankArms(run *sdk.Run) []*markov.Arm {
	arms := make([]*markov.Arm, run.Arms)
	for i, chain := range run.Chains {
		arms[i] = markov.NewArm(len(chain.Rewards[markov.Rest]))
		arms[i].Rewards = chain.Rewards
	}
	return arms
}

// CountMoves is [Moves.EachMove] for a policy that counts each arm's moves, in the transitions of [BlankArms].
func (l *Learner) CountMoves(round sdk.Round, counts []*markov.Arm) {
	l.EachMove(round, func(arm, state, action, next int) {
		counts[arm].Transitions[action][state][next]++
	})
}

// Scores returns each arm's index in the state that it is in.
func (l *Learner) Scores(int) []float64 {
	for arm, state := range l.States {
		l.scores[arm] = l.Indices[arm][state]
	}
	return l.scores
}

// Select chooses by the scores.
func (l *Learner) Select(t int) []int { return choose(l.Run, l.Scores(t)) }
