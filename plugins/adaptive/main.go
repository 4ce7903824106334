// Adaptive is told no model. It learns how a play acts, at once and later, and plans with that.
//
// In each round it does three things:
//
//  1. It forecasts each arm's outcomes under each action, by a mixed model in which every arm has its own weights,
//     drawn from one population. learner.go states the model, and names the files that fit it.
//  2. It replaces the budget by a price for a unit of cost, at which each arm can plan on its own (plan.go). The
//     plan's rewards come from the model (forecast.go), with a bonus for what is still uncertain (explore.go).
//  3. It chooses the plays that add most to a rest, within the budget (policy.go). The price then moves towards the
//     gain of the last play that fits (price.go).
//
// Action 0 is rest, and every other action is a kind of play. A play's age is the number of rounds since it was made,
// and an arm's age is that of its last play. docs/methods/adaptive.md has the equations in one place.
package main

import "cobrah/sdk"

// version is the policy's own. Its first number rises with each new model, and any change of seeded results raises it.
const version = "3.0.0"

var plugin = sdk.PolicyPlugin{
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
		sdk.MaxWait(),
	},
	Objectives: []string{"sum", "enrollment", "total"},
	NewChooser: func(run *sdk.Run) sdk.Chooser { return newPolicy(run) },
}

func main() { plugin.Serve() }
