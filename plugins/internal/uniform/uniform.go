// Package uniform draws a round's plays at random. It needs only the public packages.
package uniform

import "cobrah/sdk"

// Drawer scores all arms alike, and so leaves the choice of arms to the tie-break of [sdk.Run.Top].
type Drawer struct {
	run   *sdk.Run
	zeros []float64
}

// NewDrawer returns the drawer of a run.
func NewDrawer(run *sdk.Run) Drawer { return Drawer{run: run, zeros: make([]float64, run.Arms)} }

// Draw takes arms in a random order, and gives each one of the kinds of play that the rest of the budget buys,
// with equal chances.
func (d Drawer) Draw() (choice sdk.Choice) {
	run := d.run
	arms := run.Top(d.zeros) // as many as the budget could buy, since no play costs less than 1
	if len(run.Actions) == 2 && run.Actions[1].Cost == 1 {
		return sdk.Choice{Arms: arms} // it buys them all, and there is no kind to draw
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
