// Cobrah-ff is the paper's policy for full feedback.
package main

import (
	"cobrah/sdk"
	"cobrah/sdk/cobrah"
)

func main() {
	sdk.PolicyPlugin{
		Name: "cobrah-ff", Version: sdk.Version, Roster: true,
		Help:              "COBRAH, full feedback: the best set at the upper bounds, learnt from every outcome",
		Options:           cobrah.Options(),
		Models:            []string{"rogue", "rogue-gaussian"},
		Objectives:        []string{"sum", "enrollment", "coverage"},
		NeedsFullFeedback: true,
		New:               func(run *sdk.Run) sdk.Policy { return cobrah.FullFeedback(run, cobrah.Estimator(run), nil) },
	}.Serve()
}
