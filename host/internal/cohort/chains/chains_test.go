package chains

import (
	"math/rand/v2"
	"slices"
	"testing"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/formats/markovfile"
	"cobrah/internal/numeric"
)

// modelOf has one arm, with the probabilities of a success by action and last outcome. It starts in state 1.
func modelOf(t *testing.T, probabilities [2][2]float64) *Model {
	arm := markovfile.Entry{Start: 1, Rewards: [2][]float64{{0, 1}, {0, 1}}}
	for action, row := range probabilities {
		arm.Transitions[action] = [][]float64{{1 - row[0], row[0]}, {1 - row[1], row[1]}}
	}
	model, err := New("arms", []markovfile.Entry{arm})
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func TestAMissingOutcomeIsCarriedForwardAndNotLearntFrom(t *testing.T) {
	model := modelOf(t, [2][2]float64{{0.1, 0.6}, {0.8, 0.9}})
	success := history.Event{Round: 1, Observed: true, Success: true}
	people := []*history.Person{
		{Events: []history.Event{success, {Round: 2, Observed: true}, {Round: 3, Observed: true, Success: true}}},
		{Events: []history.Event{success}}, // the probability falls to 0.6, and then to 0.4
		{Events: []history.Event{{Round: 1, Observed: true}, {Round: 3, Action: 1}}},
		{}, // has an arm, and so a start
		{}, // has none
	}
	tracker := model.Track(people, []int{0, 0, 0, 0, -1}, history.Full, 4)
	if got := tracker.Chains().FirstStates; !slices.Equal(got, []uint32{0, 0, 0, 1, 0}) {
		t.Errorf("the first states are %v", got)
	}

	for i, want := range []struct{ states, observed []uint32 }{
		{states: []uint32{1, 1, 0, 1, 0}},
		{states: []uint32{0, 1, 0, 1, 0}, observed: []uint32{0}},
		{states: []uint32{1, 0, 1, 1, 0}, observed: []uint32{0}},
	} {
		got := tracker.Feedback(i + 1)
		if !slices.Equal(got.States, want.states) || !slices.Equal(got.Observed.Arms, want.observed) {
			t.Errorf("round %d: got %v, want %v", i+1, got, want)
		}
	}
	if got := tracker.Guessed(); !slices.Equal(got, people[1:3]) {
		t.Errorf("%d people's states are guessed", len(got))
	}
}

func TestTheTimingIsDelayedOnlyIfTheRoundsBeforeShowIt(t *testing.T) {
	const rounds = 400
	probabilities := [2][2]float64{{0.1, 0.6}, {0.5, 0.9}}
	model := modelOf(t, probabilities)
	rng := rand.New(rand.NewPCG(1, 2))
	for _, timing := range []string{"at once", "delayed", "unrelated"} {
		for range 20 {
			p := &history.Person{}
			var last history.Event
			for round := range int32(rounds) {
				e := history.Event{Round: round + 1, Observed: true, Action: uint8(numeric.IndicatorInt(rng.IntN(2) == 1))}
				cause := rng.IntN(2) == 1
				switch timing {
				case "at once":
					cause = e.Played()
				case "delayed":
					cause = last.Played()
				}
				e.Success = rng.Float64() < probabilities[numeric.IndicatorInt(cause)][numeric.IndicatorInt(last.Success)]
				p.Events = append(p.Events, e)
				last = e
			}

			people := []*history.Person{p}
			if got := model.Track(people, []int{0}, history.Full, rounds+1).Delayed; got != (timing == "delayed") {
				t.Errorf("%s: delayed is %v", timing, got)
			}
			if model.Track(people, []int{0}, history.Full, 5).Delayed {
				t.Errorf("%s: four rounds were enough", timing)
			}
		}
	}
}

// A contact all but ensures a success, and a rest a failure. The person is contacted in round 2, after their
// only outcome, so the timing decides whether round 2 or round 3 is guessed to be the success.
func TestAGuessedOutcomeFollowsTheContactThatActsOnIt(t *testing.T) {
	model := modelOf(t, [2][2]float64{{0.1, 0.1}, {0.9, 0.9}})
	p := &history.Person{Events: []history.Event{{Round: 1, Observed: true}, {Round: 2, Action: 1}}}
	for delayed, want := range map[bool][]int{
		false: {0, 1, 0},
		true:  {delayedState(0, 0), delayedState(0, 1), delayedState(1, 0)},
	} {
		tracker := model.Track([]*history.Person{p}, []int{0}, history.Full, 4)
		tracker.Delayed = delayed
		var got []int
		for round := 1; round <= len(want); round++ {
			got = append(got, int(tracker.Feedback(round).States[0]))
		}
		if !slices.Equal(got, want) {
			t.Errorf("delayed is %v: the states are %v, want %v", delayed, got, want)
		}
	}
}
