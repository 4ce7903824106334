package restless

import (
	"math"

	"cobrah/markov"
	"cobrah/sdk"
)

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

// subsidised adds so much for each unit of cost that an arm's dearer action always gains more than a cheaper one.
// That keeps the order of the choices which spend the same.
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
