// Random plays a uniformly drawn set of arms.
package main

import "cobrah/sdk"

// random scores all arms alike and leaves the choice to the tie-break.
type random struct {
	*sdk.Run
	zeros []float64
}

func (r random) Select(int) []int { return r.Top(r.zeros) }

func (random) Observe(sdk.Round) {}

func main() {
	sdk.PolicyPlugin{
		Name: "random", Version: sdk.Version, Light: true, Roster: true,
		Help:    "a uniformly drawn set of arms",
		Options: []sdk.Option{sdk.SkipEnrolled()},
		New:     func(run *sdk.Run) sdk.Policy { return random{run, make([]float64, run.Arms)} },
	}.Serve()
}
