package restless

import "cobrah/sdk"

// requireChains ends a run whose environment names a Markov model, but does not tell what that promises.
func requireChains(run *sdk.Run) {
	if run.ActionChains == nil {
		run.Fail("the environment has the model %s, but gives no chains and states", run.Model)
	}
	if run.Model == "markov" && run.ActionChains[0].Transitions == nil {
		run.Fail("the environment has the model markov, but its chains have no transitions; that is markov-hidden")
	}
}
