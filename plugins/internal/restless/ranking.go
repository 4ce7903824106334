package restless

import (
	"cobrah/markov"
	"cobrah/sdk"
)

// NewCohort returns the arms of a run whose transitions are told.
func NewCohort(run *sdk.Run) *markov.Cohort {
	requireChains(run)
	arms := make([]*markov.ActionArm, run.Arms)
	for i, chain := range run.ActionChains {
		arms[i] = (*markov.ActionArm)(chain)
	}
	costs := make([]int, len(run.Actions))
	for number, action := range run.Actions {
		costs[number] = action.Cost
	}
	return markov.NewActionCohort(arms, costs, run.States, run.FullFeedback)
}

// Ranking is a policy that keeps a cohort up to date, and chooses by scores that come from it.
type Ranking struct {
	Run    *sdk.Run
	Cohort *markov.Cohort
	Score  func(t int) []float64
}

// RankByState returns the policy that gives each state, or belief, a fixed score.
func RankByState(run *sdk.Run, score func(*markov.Arm) ([]float64, error)) (Ranking, error) {
	cohort := NewCohort(run)
	scores, err := cohort.Scorer(score)
	if err != nil {
		return Ranking{}, err
	}
	return Ranking{Run: run, Cohort: cohort, Score: func(int) []float64 { return scores() }}, nil
}

// Scores returns each arm's score in round t.
func (r Ranking) Scores(t int) []float64 { return r.Score(t) }

// Select chooses by the scores.
func (r Ranking) Select(t int) []int { return choose(r.Run, r.Score(t)) }

// Observe moves the cohort on.
func (r Ranking) Observe(round sdk.Round) { r.Cohort.Observe(round.Played, r.Run.States) }
