// Random plays a uniformly drawn set of arms. With several kinds of play it takes arms in a random order, and draws
// each one's kind uniformly from those that the rest of the budget buys.
package main

import (
	"cobrah/plugins/internal/baseline"
	"cobrah/sdk"
)

type random struct{ baseline.Uniform }

func newRandom(run *sdk.Run) sdk.Chooser { return random{baseline.NewUniform(run)} }

func (p random) Choose(int) sdk.Choice { return p.Draw() }

func (random) Observe(sdk.Round) {}

var plugin = sdk.PolicyPlugin{
	Name:       "random",
	Version:    sdk.Version,
	Help:       "a uniformly drawn set of arms",
	Options:    []sdk.Option{sdk.SkipEnrolled()},
	Light:      true,
	Roster:     true,
	NewChooser: newRandom,
}

func main() { plugin.Serve() }
