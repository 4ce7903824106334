// None plays no arm. What it earns is the level that plays add to.
package main

import "cobrah/sdk"

type none struct{}

func (none) Select(int) []int { return nil }

func (none) Observe(sdk.Round) {}

func main() {
	sdk.PolicyPlugin{
		Name:    "none",
		Version: sdk.Version,
		Help:    "plays no arm",
		Light:   true,
		Roster:  true,
		New:     func(*sdk.Run) sdk.Policy { return none{} },
	}.Serve()
}
