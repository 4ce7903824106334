package recommend

import (
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/logcheck"
	"cobrah/host/internal/cohort/replay"
)

// DefaultPolicy names the policy to ask if the user names none. All else goes by what a policy declares.
func DefaultPolicy(r replay.Replay) string {
	switch {
	case r.Model == nil:
		return replay.ModelFreePolicy
	case r.HasChains():
		return "whittle"
	case r.Feedback == history.Enrollment:
		return "cobrah-ff"
	}
	return "cobrah-sb"
}

// ranksByEffect reports whether a policy learns from the log alone what a contact adds. It does if it
// needs no model, and declares the objective "total", under which people succeed without a contact too.
func ranksByEffect(declared *replay.Declaration) bool {
	return len(declared.Models) == 0 && slices.Contains(declared.Objectives, "total")
}

// warnOfImmediateEffect warns if the log shows what the arms cannot express. The enrollment objective
// has its own account of a visit's effect, and Markov arms can express one.
func warnOfImmediateEffect(r replay.Replay, armsPath string) {
	if r.Feedback == history.Enrollment || r.HasChains() {
		return
	}
	if effect := logcheck.ImmediateEffect(r.Log); effect != 0 {
		r.Log.Warnf(r.Log.File(), "a contact seems to have an immediate effect: it changes the probability of success "+
			"in its own period by %+.2g, which the arms in %s cannot express. The list may favour people who need "+
			"no help. Leave out --arms to rank by what a contact adds", effect, armsPath)
	}
}

// effects say what a contact adds, under each kind of feedback.
var effects = map[history.Feedback]string{
	history.Full: "how many more successes the person is expected to have with a contact now than without, " +
		"in this period and later ones",
	history.Enrollment: "how many more periods the person is expected to be enrolled with a visit now than without; " +
		"it is -Inf for someone enrolled",
	history.SemiBandit: "the probability that a contact now succeeds, less what it costs the person's later contacts. " +
		"The log cannot show what they would do without one",
}

// effectsOnAmounts say the same where outcomes are amounts, which an enrollment log never has.
var effectsOnAmounts = map[history.Feedback]string{
	history.Full: "how much a contact now is expected to add to the person's amounts, in this period and later ones",
	history.SemiBandit: "the amount that a contact now is expected to bring, less what it costs the person's later " +
		"contacts. The log cannot show what they would do without one",
}

// scoreMeaning explains the scores of the default policy, by the name that it declares and whatever its
// file is called. Of any other policy's scores nothing is known, and it returns "".
func scoreMeaning(declared *replay.Declaration, r replay.Replay) string {
	if declared.About.Name != replay.ModelFreePolicy || !ranksByEffect(declared) {
		return ""
	}

	effect := effects[r.Feedback]
	if r.Log.HasAmounts {
		effect = effectsOnAmounts[r.Feedback]
	}
	return "A score is " + effect + ". It gives people who are little known the benefit of the doubt."
}
