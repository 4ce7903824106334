// Random plays a uniformly drawn set of arms.
package main

import "cobrah/sdk"

// random scores all arms alike and leaves the choice to the tie-break.
type random struct {
	*sdk.Run
	zeros []float64
}

func newRandom(run *sdk.Run) sdk.Policy {
	return random{Run: run, zeros: make([]float64, run.Arms)}
}

func (p random) Select(int) []int { return p.Top(p.zeros) }

func (random) Observe(sdk.Round) {}

func main() {
	sdk.PolicyPlugin{
		Name:    "random",
		Version: sdk.Version,
		Help:    "a uniformly drawn set of arms",
		Options: []sdk.Option{sdk.SkipEnrolled()},
		Light:   true,
		Roster:  true,
		New:     newRandom,
	}.Serve()
}
