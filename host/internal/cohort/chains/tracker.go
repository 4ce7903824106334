package chains

import (
	"math"
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/formats/markovfile"
	"cobrah/internal/numeric"
	"cobrah/markov"
	pb "cobrah/proto/cobrah/v1"
)

// Tracker gives a policy each person's state, round by round.
//
// Where an outcome is missing, the person's arm carries their last one forward through the contacts since,
// and the likelier outcome stands in. Before their first row the state is 0 or, if they have no
// outcome at all, the arm's start.
type Tracker struct {
	// Delayed says that a contact acts on the next round's outcome.
	Delayed bool

	feedback history.Feedback
	people   []followed
}

// followed is a person, and what is known of them after the last round that was taken in.
type followed struct {
	*history.Person
	arm *markovfile.Entry

	nextEvent int
	success   float64 // the probability that the round's outcome was 1
	seen      bool    // whether that outcome is in the log
	action    int
}

// Track starts people in the arms with the given numbers. The rounds before firstChoice decide the timing.
func (m *Model) Track(people []*history.Person, arms []int, feedback history.Feedback, firstChoice int) *Tracker {
	t := &Tracker{feedback: feedback}
	for i, p := range people {
		f := followed{Person: p, arm: m.arm(arms[i])}
		// A fitted arm starts at the person's last outcome, which would tell the future.
		if !slices.ContainsFunc(p.Events, func(e history.Event) bool { return e.Observed }) {
			f.success = float64(f.arm.Start)
		}
		t.people = append(t.people, f)
	}
	t.Delayed = t.seemsDelayed(firstChoice)
	return t
}

// showsState reports whether a row shows the person's state. Every outcome does, except that under semi-bandit
// feedback an outcome at rest only means that nobody looked.
func (t *Tracker) showsState(e history.Event) bool {
	return e.Observed && (e.Played() || t.feedback != history.SemiBandit)
}

// stateOf returns the state that the policy is told, in which the likelier outcome stands in for a missing one.
func (t *Tracker) stateOf(f *followed) int {
	outcome := numeric.IndicatorInt(f.success > 0.5)
	if t.Delayed {
		return delayedState(outcome, f.action)
	}
	return outcome
}

// told returns an arm as the policy is told of it.
func (t *Tracker) told(arm *markovfile.Entry) *markov.Arm {
	if t.Delayed {
		return delayedArm(arm)
	}
	return &markov.Arm{Rewards: arm.Rewards, Transitions: arm.Transitions}
}

// Chains describes the people's arms. It must be called before the first round is taken in.
func (t *Tracker) Chains() *pb.Chains {
	message := &pb.Chains{}
	numbers := map[*markovfile.Entry]uint32{}
	for i := range t.people {
		f := &t.people[i]
		if _, sent := numbers[f.arm]; !sent {
			numbers[f.arm] = uint32(len(message.Sizes))
			appendChain(message, t.told(f.arm))
		}
		message.ChainOf = append(message.ChainOf, numbers[f.arm])
		message.FirstStates = append(message.FirstStates, uint32(t.stateOf(f)))
	}
	return message
}

func appendChain(message *pb.Chains, arm *markov.Arm) {
	message.Sizes = append(message.Sizes, uint32(arm.States()))
	for action, rewards := range arm.Rewards {
		message.Rewards = append(message.Rewards, rewards...)
		for _, row := range arm.Transitions[action] {
			message.Transitions = append(message.Transitions, row...)
		}
	}
}

// Feedback takes in a round, and words it for the policy. It must be called for each round in order.
//
// Everyone has a state. An arm is observed only if the log shows its states both before the round and after,
// so that a policy which learns the transitions can leave out the transitions that are guessed.
func (t *Tracker) Feedback(round int) *pb.Feedback {
	var played, observed []uint32
	feedback := &pb.Feedback{}
	for i := range t.people {
		f := &t.people[i]
		before := *f
		t.advance(f, round)

		if f.action == markov.Play {
			played = append(played, uint32(i))
		}
		if before.seen && f.seen {
			observed = append(observed, uint32(i))
			feedback.Outcomes = append(feedback.Outcomes, t.reward(&before, f.action))
		}
		feedback.States = append(feedback.States, uint32(t.stateOf(f)))
	}
	feedback.Played = &pb.ArmSets{Sizes: []uint32{uint32(len(played))}, Arms: played}
	feedback.Observed = &pb.ArmSets{Sizes: []uint32{uint32(len(observed))}, Arms: observed}
	return feedback
}

// reward is what the arm that the policy was told of pays for an action, after an outcome that was seen.
func (t *Tracker) reward(f *followed, action int) float64 {
	rewards := f.arm.Rewards[action]
	if !t.Delayed {
		return rewards[int(f.success)]
	}
	probabilities := f.arm.Transitions[f.action][int(f.success)]
	return probabilities[0]*rewards[0] + probabilities[1]*rewards[1]
}

// advance takes in a person's row for a round. Without an outcome, the probability p of a success moves
// by their arm: p ← (1 − p)·P[action][0][1] + p·P[action][1][1].
func (t *Tracker) advance(f *followed, round int) {
	var row history.Event
	if f.nextEvent < len(f.Events) && int(f.Events[f.nextEvent].Round) == round {
		row = f.Events[f.nextEvent]
		f.nextEvent++
	}
	if f.nextEvent == 0 {
		return
	}

	cause := numeric.IndicatorInt(row.Played())
	if t.Delayed {
		cause = f.action
	}
	f.action = numeric.IndicatorInt(row.Played())
	f.seen = t.showsState(row)
	if f.seen {
		f.success = numeric.Indicator(row.Success)
		return
	}
	probabilities := f.arm.Transitions[cause]
	f.success = (1-f.success)*probabilities[0][1] + f.success*probabilities[1][1]
}

// Guessed returns the people who have rows, but no outcome in the last round that was taken in.
func (t *Tracker) Guessed() (people []*history.Person) {
	for _, f := range t.people {
		if f.nextEvent > 0 && !f.seen {
			people = append(people, f.Person)
		}
	}
	return people
}

const (
	// clearLead is by how many standard errors the delayed timing must lead. Luck alone gives that lead once in 700 logs.
	clearLead = 3
	// leastProbability keeps a transition that an arm rules out from deciding the timing alone.
	// It is the least probability that fit writes.
	leastProbability = 1e-6
)

// seemsDelayed reports whether the arms explain the transitions before a round clearly better under the delayed
// timing. With d the gain in log-likelihood of each transition, it is Vuong's (1989) test, uncentred:
//
//	Σd > clearLead·√Σd²
func (t *Tracker) seemsDelayed(round int) bool {
	var lead, squares float64
	for _, f := range t.people {
		for i, now := range f.Events {
			before := f.Before(i)
			if int(now.Round) >= round || !t.showsState(now) || !t.showsState(before) {
				continue
			}
			logLikelihood := func(played bool) float64 {
				probabilities := f.arm.Transitions[numeric.IndicatorInt(played)][numeric.IndicatorInt(before.Success)]
				return math.Log(max(probabilities[numeric.IndicatorInt(now.Success)], leastProbability))
			}
			gain := logLikelihood(before.Played()) - logLikelihood(now.Played())
			lead += gain
			squares += gain * gain
		}
	}
	return lead > clearLead*math.Sqrt(squares)
}
