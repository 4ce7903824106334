// Cobrah-sb is COBRAH for semi-bandit feedback (Adams, Boutilier, He and Mintz, arXiv 2508.20923). It learns from the
// played arms, and plays those with the highest upper confidence bounds. The package cobrah/sdk/cobrah has the policy,
// and cobrah/rogue the bounds.
package main

import (
	"cobrah/sdk"
	"cobrah/sdk/cobrah"
)

func newSemiBandit(run *sdk.Run) sdk.Policy {
	return cobrah.SemiBandit(run, cobrah.Estimator(run))
}

var plugin = sdk.PolicyPlugin{
	Name:    "cobrah-sb",
	Version: sdk.Version,
	Help:    "COBRAH, semi-bandit: the highest trajectory-KL upper confidence bounds, learnt from played arms",
	Options: cobrah.Options(),
	Models:  []string{"rogue", "rogue-gaussian"},
	Roster:  true,
	New:     newSemiBandit,
}

func main() { plugin.Serve() }
