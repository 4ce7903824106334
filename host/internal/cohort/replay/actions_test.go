package replay

import (
	"math"
	"slices"
	"testing"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// textCallAndRest is a view of one round, in which three people got those and all succeeded.
func textCallAndRest(only int, feedback history.Feedback) *view {
	log := &history.Log{Rounds: 1, Kinds: history.Kinds{{Name: "text", Cost: 1}, {Name: "call", Cost: 4}}}
	for _, action := range []uint8{1, 2, history.Rest} {
		e := history.Event{Round: 1, Action: action, Observed: true, Success: true}
		log.People = append(log.People, history.Person{Joined: 1, Events: []history.Event{e}})
	}
	r := Replay{Cohort: Unmodelled(log), Log: log, Feedback: feedback, Only: only, From: 2, To: 2}
	r.Eligible = (*history.Person).In
	return newView(r, &Declaration{Roster: true})
}

func TestAPolicyLearnsOnlyFromTheKindsThatItMayGive(t *testing.T) {
	for _, c := range []struct {
		only     int
		feedback history.Feedback
		observed []uint32
	}{
		{0, history.Full, []uint32{0, 1, 2}},
		{2, history.Full, []uint32{1, 2}},
		{2, history.Enrollment, []uint32{0, 1, 2}},
	} {
		f := secondTurn(t, textCallAndRest(c.only, c.feedback)).Feedback
		bothPlays := slices.Equal(f.Played.Arms, []uint32{0, 1}) && slices.Equal(f.Played.Actions, []uint32{1, 2})
		if !bothPlays || !slices.Equal(f.Observed.Arms, c.observed) {
			t.Errorf("%+v: the feedback is %v", c, f)
		}
	}
}

func TestScoresComeForEachKindOnOffer(t *testing.T) {
	chosen := &pb.ArmSets{Sizes: []uint32{1}, Arms: []uint32{1}, Actions: []uint32{2}}
	c := textCallAndRest(0, history.Full).choice(2, &pb.PlayResponse{Chosen: chosen, Scores: []float64{6, 2, 3, 4, 5, 1}})
	if c.Plays[1] != 2 || c.Scores.Of(0, 2) != 4 || c.Scores.Highest(0) != 6 || c.Scores.Highest(1) != 5 {
		t.Errorf("the choice is %+v", c)
	}

	c = textCallAndRest(2, history.Full).choice(2, &pb.PlayResponse{Chosen: chosen, Scores: []float64{-4, 5, 1}})
	if !math.IsNaN(c.Scores.Of(0, 1)) || c.Scores.Highest(0) != -4 {
		t.Errorf("with calls alone the choice is %+v", c)
	}
}

func TestAnyWordsMakeActionsThatTheProtocolAllows(t *testing.T) {
	for words, want := range map[[2]string]string{
		{"text", "home visit"}: "home_visit",
		{"text", "text+call"}:  "2",
		{"2", "1"}:             "2",
	} {
		actions := protocolActions(history.Kinds{{Name: words[0], Cost: 1}, {Name: words[1], Cost: 4}})
		if err := wire.CheckActions(actions); err != nil || actions[2].Name != want || actions[2].Cost != 4 {
			t.Errorf("%q: got %v and %v", words, actions, err)
		}
	}
}
