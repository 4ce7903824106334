package restless

// This file has the policies that are told the transitions, and follow the arms in a [markov.Cohort].

import (
	"math"

	"cobrah/markov"
	"cobrah/sdk"
)

// NewCohort returns the arms of a run whose transitions are told.
func NewCohort(run *sdk.Run) *markov.Cohort {
	RequireChains(run)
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

// Knapsack is a policy that keeps a cohort up to date, and chooses the plays that gain most within the budget.
type Knapsack struct {
	run     *sdk.Run
	cohort  *markov.Cohort
	gainsOf func(t int) [][]float64

	gains [][]float64 // of the coming round; nil until they are asked for
}

// NewKnapsack returns the policy with the given gains. It asks for them once a round, however often it is asked
// itself, as a planner starts each search from the end of the last.
func NewKnapsack(run *sdk.Run, cohort *markov.Cohort, gains func(t int) [][]float64) *Knapsack {
	return &Knapsack{run: run, cohort: cohort, gainsOf: gains}
}

// Gains returns what each play adds to rest in round t, by action and arm.
func (k *Knapsack) Gains(t int) [][]float64 {
	if k.gains == nil {
		k.gains = k.gainsOf(t)
	}
	return k.gains
}

// Choose chooses by the gains.
func (k *Knapsack) Choose(t int) sdk.Choice { return Best(k.run, k.Gains(t)) }

// Observe moves the cohort on.
func (k *Knapsack) Observe(round sdk.Round) {
	k.cohort.ObserveActions(round.Played, k.run.Action, k.run.States)
	k.gains = nil
}

// Best is [sdk.Run.Best], unless spend_all is declared and set. It then leaves nothing of the budget that could buy
// some arm a dearer action.
func Best(run *sdk.Run, gains [][]float64) sdk.Choice {
	if run.Options["spend_all"] != true {
		return run.Best(gains)
	}
	if len(run.Actions) == 2 && run.Actions[markov.Play].Cost == 1 {
		return sdk.Choice{Arms: run.Top(gains[markov.Play])} // a subsidy could round close gains into a tie
	}
	return run.Best(subsidised(run, gains))
}

// subsidised returns the gains with a subsidy for each unit of cost, so large that an arm's dearer action always gains
// more than a cheaper one. The subsidy keeps the order of the choices that spend the same.
func subsidised(run *sdk.Run, gains [][]float64) [][]float64 {
	subsidy := 0.0
	for _, ofAction := range gains {
		for _, gain := range ofAction {
			if !math.IsInf(gain, 0) {
				subsidy = max(subsidy, 3*math.Abs(gain)) // two gains differ by at most twice the larger
			}
		}
	}
	if subsidy == 0 {
		subsidy = 1
	}

	raised := make([][]float64, len(gains))
	for action, ofAction := range gains {
		for _, gain := range ofAction {
			raised[action] = append(raised[action], gain+subsidy*float64(run.Actions[action].Cost))
		}
	}
	return raised
}
