// Cobrah-sb is the paper's policy for semi-bandit feedback.
package main

import (
	"cobrah/sdk"
	"cobrah/sdk/cobrah"
)

func main() {
	sdk.PolicyPlugin{
		Name: "cobrah-sb", Version: sdk.Version, Roster: true,
		Help:    "COBRAH, semi-bandit: the highest trajectory-KL upper bounds, learnt from played arms",
		Options: cobrah.Options(),
		Models:  []string{"rogue", "rogue-gaussian"},
		New:     func(run *sdk.Run) sdk.Policy { return cobrah.SemiBandit(run, cobrah.Estimator(run)) },
	}.Serve()
}
