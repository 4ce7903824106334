// None plays no arm. What it earns is the level that plays add to.
package main

import "cobrah/sdk"

type none struct{}

func (none) Select(int) []int { return nil }

func (none) Observe(sdk.Round) {}

func main() {
	sdk.PolicyPlugin{
		Name: "none", Version: sdk.Version, Light: true, Roster: true,
		Help: "plays no arm",
		New:  func(*sdk.Run) sdk.Policy { return none{} },
	}.Serve()
}
