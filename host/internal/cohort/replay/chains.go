package replay

import (
	"context"

	"cobrah/host/internal/cohort/chains"
	"cobrah/host/internal/cohort/fit"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/wording"
)

// HasChains reports whether the cohort's model is Markov arms.
func (c Cohort) HasChains() bool { return c.Model != nil && c.Model.Kind() == chains.ModelKind }

// fitChains fits Markov arms to the rounds that the policy only watches.
func (r Replay) fitChains(ctx context.Context) (Model, error) {
	watched := r.From - 1
	if watched == 0 {
		return nil, fault.Inputf("a policy needs Markov arms; give --after N, and they are fitted to the first N " +
			"periods, or give --arms")
	}
	settings := fit.Settings{Model: chains.ModelKind, Feedback: history.Full}
	result, err := fit.FirstRounds(ctx, r.Log, settings, watched)
	if err != nil {
		return nil, err
	}
	r.Log.Notef("policies that need Markov arms are told those fitted up to %s", r.Log.Phrase(watched))
	return chains.New(r.Log.Path, result.Chains)
}

// remarkOnStates says how people's states were found, where they are not simply their last outcomes.
func (v *view) remarkOnStates() {
	if v.states == nil {
		return
	}
	forNextRound := v.From > v.Log.Rounds
	switch {
	case v.states.Delayed && forNextRound:
		v.Log.Notef("in this log a contact acts on the next period's outcome. So a person's state is their last " +
			"outcome, and whether they were contacted then")
	case v.states.Delayed && v.Ahead == 0:
		v.Log.Warnf(v.Log.File(), "a contact seems to act on the next period's outcome. %s plans for that, "+
			"but an effect within the period does not show it", v.declared.About.Name)
	}

	var ids []string
	for _, p := range v.states.Guessed() {
		if forNextRound && v.Eligible(p, v.From) {
			ids = append(ids, p.ID)
		}
	}
	if ids != nil {
		v.Log.Notef("there is no outcome in %s for %s, so the one that their arm makes likelier stands in: %s",
			v.Log.Phrase(v.Log.Rounds), wording.People(len(ids)), wording.Quoted(ids))
	}
}
