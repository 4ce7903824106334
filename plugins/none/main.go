// None plays no arm. What it earns is the level that plays add to.
package main

import "cobrah/sdk"

type none struct{}

func (none) Choose(int) sdk.Choice { return sdk.Choice{} }

func (none) Observe(sdk.Round) {}

var plugin = sdk.PolicyPlugin{
	Name:       "none",
	Version:    sdk.Version,
	Help:       "plays no arm",
	Light:      true,
	Roster:     true,
	NewChooser: func(*sdk.Run) sdk.Chooser { return none{} },
}

func main() { plugin.Serve() }
