// Package chains puts a table of Markov arms to use. [WriteIndices] prints the arms' Whittle indices, and
// a [Tracker] follows the people of a log as arms whose two states are the outcomes 0 and 1.
//
// A table of such arms does not say when a contact acts. There are two timings:
//
//   - At once: a contact moves the person to the outcome of its own round. Their state is their last outcome.
//   - Delayed: it moves them from that round's outcome to the next. That outcome is not in when the list is made,
//     so their state is all that is known of it: their last outcome, and whether they were contacted then.
package chains

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"cobrah/internal/fault"
	"cobrah/internal/formats/markovfile"
	"cobrah/internal/wording"
	"cobrah/markov"
)

// ModelKind is the protocol's name for the model.
const ModelKind = "markov"

// outcomes is the number of an arm's states, which are a failure and a success.
const outcomes = 2

// Model is a table of Markov arms.
type Model struct {
	arms    []markovfile.Entry
	typical markovfile.Entry // the mean of all arms, for someone who has no arm
}

// New makes a model of some arms, and refuses any whose states cannot be outcomes. path names their file.
func New(path string, arms []markovfile.Entry) (*Model, error) {
	mean := markov.NewArm(outcomes)
	weight := 1 / float64(len(arms))
	for _, arm := range arms {
		if states := len(arm.Rewards[markov.Rest]); states != outcomes {
			return nil, fault.Place{File: path}.Errorf("arm %q has %s, but a log's outcomes show two: "+
				"0 and 1. cobrah fit --model markov writes such arms", arm.ID, wording.Count(states, "state"))
		}
		for action, rows := range arm.Transitions {
			floats.AddScaled(mean.Rewards[action], weight, arm.Rewards[action])
			for state, row := range rows {
				floats.AddScaled(mean.Transitions[action][state], weight, row)
			}
		}
	}
	return &Model{arms: arms, typical: markovfile.Entry{Rewards: mean.Rewards, Transitions: mean.Transitions}}, nil
}

// Kind returns [ModelKind].
func (*Model) Kind() string { return ModelKind }

// Knowledge tells a policy only that a state is guessed where the log has no outcome.
// The policy is told of the arms themselves by [Tracker.Chains].
func (*Model) Knowledge(arms []int) map[string][]float64 {
	return map[string][]float64{"guessed_states": slices.Repeat([]float64{1}, len(arms))}
}

// IDs returns each arm's id.
func (m *Model) IDs() (ids []string) {
	for _, arm := range m.arms {
		ids = append(ids, arm.ID)
	}
	return ids
}

// arm returns an arm by its number. A negative number stands for the typical arm.
func (m *Model) arm(number int) *markovfile.Entry {
	if number < 0 {
		return &m.typical
	}
	return &m.arms[number]
}

// delayedState numbers the states of a [delayedArm].
func delayedState(outcome, action int) int { return outcome + outcomes*action }

// delayedArm returns an arm as it is known under the delayed timing, which is again a Markov arm.
// After the outcome s and the action b, the action a pays
// Σ P[b][s][s′]·r[a][s′], and leads to (s′, a) with the probability P[b][s][s′].
func delayedArm(arm *markovfile.Entry) *markov.Arm {
	known := markov.NewArm(2 * outcomes)
	for before, rows := range arm.Transitions {
		for outcome, probabilities := range rows {
			state := delayedState(outcome, before)
			for action, rewards := range arm.Rewards {
				known.Rewards[action][state] = floats.Dot(probabilities, rewards)
				copy(known.Transitions[action][state][delayedState(0, action):], probabilities)
			}
		}
	}
	return known
}
