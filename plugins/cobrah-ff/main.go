// Cobrah-ff is COBRAH for full feedback (Adams, Boutilier, He and Mintz, arXiv 2508.20923). It learns from every
// outcome, and plays the set whose objective is highest at the arms' upper confidence bounds. The package
// cobrah/sdk/cobrah has the policy, and cobrah/rogue the bounds.
package main

import (
	"cobrah/sdk"
	"cobrah/sdk/cobrah"
)

func newFullFeedback(run *sdk.Run) sdk.Policy {
	return cobrah.FullFeedback(run, cobrah.Estimator(run), nil)
}

var plugin = sdk.PolicyPlugin{
	Name:              "cobrah-ff",
	Version:           sdk.Version,
	Help:              "COBRAH, full feedback: the best set at the upper confidence bounds, learnt from every outcome",
	Options:           cobrah.Options(),
	Models:            []string{"rogue", "rogue-gaussian"},
	Objectives:        []string{"sum", "enrollment", "coverage"},
	NeedsFullFeedback: true,
	Roster:            true,
	New:               newFullFeedback,
}

func main() { plugin.Serve() }
