// Package baseline is what the policies that assume no model of an arm share: a scale for their outcomes, and a uniform
// draw of plays. It needs only the public packages.
package baseline

import "cobrah/sdk"

// UnitScale serves a policy whose bonus or noise is sized for outcomes from 0 to 1. It puts a run's outcomes on [0, 1],
// by the range that the environment tells. Where the environment tells none, outcomes stay as they are, and the first
// outside [0, 1] gives a warning.
type UnitScale struct {
	run          *sdk.Run
	least, width float64
	warned       bool
}

// NewUnitScale returns the scale of a run.
func NewUnitScale(run *sdk.Run) *UnitScale {
	if told := run.OutcomeRange; told != nil {
		return &UnitScale{run: run, least: told.Min, width: told.Max - told.Min}
	}
	return &UnitScale{run: run, width: 1}
}

// Of returns an outcome on the scale.
func (s *UnitScale) Of(outcome float64) float64 {
	scaled := (outcome - s.least) / s.width
	if (scaled < 0 || scaled > 1) && !s.warned {
		s.warn()
	}
	return scaled
}

func (s *UnitScale) warn() {
	s.warned = true
	s.run.Warn("outcomes leave [0, 1], which its exploration is sized for, so it may explore too little. " +
		"It scales them if the environment tells an outcome_range")
}

// Uniform draws a round's plays at random. It scores all arms alike, and so leaves the choice of arms to the tie-break
// of [sdk.Run.Top].
type Uniform struct {
	run   *sdk.Run
	zeros []float64
}

// NewUniform returns the uniform draw of a run.
func NewUniform(run *sdk.Run) Uniform { return Uniform{run: run, zeros: make([]float64, run.Arms)} }

// Draw takes arms in a random order. It gives each one an action that the rest of the budget buys, all with the same
// probability.
func (u Uniform) Draw() (choice sdk.Choice) {
	run := u.run
	arms := run.Top(u.zeros) // as many as the budget could buy, since no play costs less than 1
	if len(run.Actions) == 2 && run.Actions[1].Cost == 1 {
		return sdk.Choice{Arms: arms} // the budget buys them all, and there is no action to draw
	}

	run.Rand.Shuffle(len(arms), func(i, j int) { arms[i], arms[j] = arms[j], arms[i] })
	left := run.Budget
	var affordable []int
	for _, arm := range arms {
		affordable = affordable[:0]
		for action := 1; action < len(run.Actions); action++ {
			if run.Actions[action].Cost <= left {
				affordable = append(affordable, action)
			}
		}
		if len(affordable) == 0 {
			break
		}
		action := affordable[run.Rand.IntN(len(affordable))]
		choice.Arms = append(choice.Arms, arm)
		choice.Actions = append(choice.Actions, action)
		left -= run.Actions[action].Cost
	}
	return choice
}
