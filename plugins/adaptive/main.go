// Adaptive is told no model. It learns how a play acts, at once and later, and plans with that.
//
// A mixed model forecasts each arm's outcomes under each kind of play (internal/model). The budget is relaxed into
// a price for a unit of cost, at which each arm plans on its own (outlook.go, internal/plan). The plays that add most
// within the budget are chosen (policy.go), and the price follows the last that fits (price.go).
// docs/adaptive.md has the equations.
package main

import "cobrah/sdk"

// version is the policy's own. Its first number rises with each new model, and any change of seeded results raises it.
const version = "2.2.0"

func main() {
	sdk.PolicyPlugin{
		Name:    "adaptive",
		Version: version,
		Help:    "is told no model: learns from all arms how a play acts, at once and later, and plans with that",
		Roster:  true, // an arm that has never been played is the same whenever it joined
		Options: []sdk.Option{
			{
				Name: "optimism", Default: 1.0, Min: new(0.0), Max: new(100.0),
				Help: "a factor on the bonus for what is uncertain",
			},
			sdk.Ties(),
		},
		Objectives: []string{"sum", "enrollment", "total"},
		NewChooser: func(run *sdk.Run) sdk.Chooser { return newPolicy(run) },
	}.Serve()
}
