package restless

// This file has what the policies share that see every state, and learn the transitions from the moves that they see.

import (
	"slices"

	"cobrah/markov"
	"cobrah/sdk"
)

// Moves turns the rounds of a run in which every state is seen into each arm's moves.
type Moves struct {
	*sdk.Run
	before []int // each arm's state in the round that is observed next
}

// NewMoves starts from the run's first states.
func NewMoves(run *sdk.Run) Moves {
	RequireChains(run)
	return Moves{Run: run, before: slices.Clone(run.States)}
}

// EachMove calls visit with what each arm did in a round. It must be called once in every Observe.
//
// Where the model has the parameter guessed_states, as a log's does, the move of an arm with no outcome is left out.
func (m *Moves) EachMove(round sdk.Round, visit func(arm, state, action, next int)) {
	waiting := round.Played // those that the loop has yet to reach, in rising order
	outcomes := round.Outcomes
	someGuessed := m.Known.Model["guessed_states"] != nil
	for arm, next := range m.States {
		action := markov.Rest
		if len(waiting) > 0 && waiting[0] == arm {
			action = markov.Play
			if len(m.Actions) > markov.Play+1 { // with one kind of play, the search can be spared
				action = m.Action(arm)
			}
			waiting = waiting[1:]
		}
		observed := len(outcomes) > 0 && outcomes[0].Arm == arm
		if observed {
			outcomes = outcomes[1:]
		}
		if observed || !someGuessed {
			visit(arm, m.before[arm], action, next)
		}
	}
	copy(m.before, m.States)
}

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

// BlankArms returns, for each of the run's arms, a Markov arm with the same rewards and with transitions that are all
// 0.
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
