package restless

import (
	"slices"

	"cobrah/markov"
	"cobrah/sdk"
)

// Learner is a policy that sees every state and no transitions. It keeps a score
// for each arm and state, and plays by those of the states now.
type Learner struct {
	*sdk.Run
	Index [][]float64

	before []int
	scores []float64
}

// NewLearner starts every score at 0.
func NewLearner(run *sdk.Run) Learner {
	l := Learner{Run: run, before: slices.Clone(run.States), scores: make([]float64, run.Arms)}
	for _, chain := range run.Chains {
		l.Index = append(l.Index, make([]float64, len(chain.Rewards[markov.Rest])))
	}
	return l
}

// Blank returns, for each arm, one with its rewards and no transitions yet.
func (l *Learner) Blank() (arms []*markov.Arm) {
	for i, chain := range l.Chains {
		arms = append(arms, markov.NewArm(len(l.Index[i])))
		arms[i].Rewards = chain.Rewards
	}
	return arms
}

// Moves calls visit with what each arm did in a round.
func (l *Learner) Moves(round sdk.Round, visit func(arm, state, action, next int)) {
	played := round.Played
	for arm, next := range l.States {
		action := markov.Rest
		if len(played) > 0 && played[0] == arm {
			action, played = markov.Play, played[1:]
		}
		visit(arm, l.before[arm], action, next)
	}
	copy(l.before, l.States)
}

// Scores returns each arm's score in the state that it is in.
func (l *Learner) Scores(int) []float64 {
	for arm, state := range l.States {
		l.scores[arm] = l.Index[arm][state]
	}
	return l.scores
}

// Select chooses by the scores.
func (l *Learner) Select(t int) []int { return Choose(l.Run, l.Scores(t)) }
