// Random plays a uniformly drawn set of arms. With several kinds of play it takes arms in a random order, and draws
// each one's kind uniformly from those that the rest of the budget buys.
package main

import "cobrah/sdk"

// random scores all arms alike and leaves the choice to the tie-break.
type random struct {
	*sdk.Run
	zeros []float64
}

func newRandom(run *sdk.Run) sdk.Chooser {
	return random{Run: run, zeros: make([]float64, run.Arms)}
}

func (p random) Choose(int) (choice sdk.Choice) {
	arms := p.Top(p.zeros) // as many as the budget could buy, since no play costs less than 1
	if len(p.Actions) == 2 && p.Actions[1].Cost == 1 {
		return sdk.Choice{Arms: arms} // it buys them all, and there is no kind to draw
	}

	p.Rand.Shuffle(len(arms), func(i, j int) { arms[i], arms[j] = arms[j], arms[i] })
	left := p.Budget
	var affordable []int
	for _, arm := range arms {
		affordable = affordable[:0]
		for action := 1; action < len(p.Actions); action++ {
			if p.Actions[action].Cost <= left {
				affordable = append(affordable, action)
			}
		}
		if len(affordable) == 0 {
			break
		}
		action := affordable[p.Rand.IntN(len(affordable))]
		choice.Arms = append(choice.Arms, arm)
		choice.Actions = append(choice.Actions, action)
		left -= p.Actions[action].Cost
	}
	return choice
}

func (random) Observe(sdk.Round) {}

func main() {
	sdk.PolicyPlugin{
		Name:       "random",
		Version:    sdk.Version,
		Help:       "a uniformly drawn set of arms",
		Options:    []sdk.Option{sdk.SkipEnrolled()},
		Light:      true,
		Roster:     true,
		NewChooser: newRandom,
	}.Serve()
}
