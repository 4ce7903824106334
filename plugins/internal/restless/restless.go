// Package restless is what the policies for Markov arms share. It needs only the public packages.
package restless

import (
	"slices"

	"cobrah/markov"
	"cobrah/sdk"
)

// Told and Learnt are the models of a policy that needs the transitions, and of one that ignores them.
var (
	Told   = []string{"markov"}
	Learnt = []string{"markov", "markov-hidden"}
)

// Cohort returns the arms of a run whose dynamics are told.
func Cohort(run *sdk.Run) *markov.Cohort {
	arms := make([]*markov.Arm, run.Arms)
	for i, chain := range run.Chains {
		arms[i] = (*markov.Arm)(chain)
	}
	return markov.NewCohort(arms, run.States, run.FullFeedback)
}

// SpendAll is the option that Choose follows.
func SpendAll(always bool) sdk.Option {
	return sdk.Option{Name: "spend_all", Default: always, Help: "use the whole budget, even on arms whose score is negative"}
}

// Discount is the option for an index's discount.
func Discount(usual float64) sdk.Option {
	return sdk.Option{Name: "discount", Default: usual, Min: new(0.0), Max: new(1.0), Help: "the weight of a round against the one before; 1 is average reward"}
}

// Choose returns the arms with the highest scores, but none that is negative unless spend_all is set.
func Choose(run *sdk.Run, scores []float64) []int {
	chosen := run.Top(scores)
	if run.Options["spend_all"] == true {
		return chosen
	}
	return slices.DeleteFunc(chosen, func(arm int) bool { return scores[arm] < 0 })
}

// Ranked is a policy that chooses by scores from what its cohort knows.
type Ranked struct {
	Run    *sdk.Run
	Cohort *markov.Cohort
	Score  func(t int) []float64
}

// Scores returns the scores.
func (r Ranked) Scores(t int) []float64 { return r.Score(t) }

// Select chooses by them.
func (r Ranked) Select(t int) []int { return Choose(r.Run, r.Score(t)) }

// Observe moves the cohort on.
func (r Ranked) Observe(round sdk.Round) { r.Cohort.Observe(round.Played, r.Run.States) }

// ByState returns the policy that gives each state, or belief, a fixed score.
func ByState(run *sdk.Run, score func(*markov.Arm) ([]float64, error)) (Ranked, error) {
	cohort := Cohort(run)
	scores, err := cohort.Scorer(score)
	return Ranked{run, cohort, func(int) []float64 { return scores() }}, err
}
