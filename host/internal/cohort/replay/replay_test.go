package replay

import (
	"math"
	"slices"
	"strings"
	"testing"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/wire"
	pb "cobrah/proto/cobrah/v1"
)

// numbered is a model that tells each arm's number, and whose state is the outcome.
type numbered struct{}

func (numbered) Kind() string { return "numbered" }

func (numbered) Knowledge(arms []int) map[string][]float64 {
	var numbers []float64
	for _, arm := range arms {
		numbers = append(numbers, float64(arm))
	}
	return map[string][]float64{"number": numbers}
}

// threePeople has one round. Of its people a is away, and the arms file lacks c.
func threePeople(roster string) (*history.Log, ArmsFile) {
	log := &history.Log{Path: "log", Roster: roster, Rounds: 1, People: []history.Person{
		{ID: "a", Joined: 1, Away: true},
		{ID: "b", Joined: 1, Events: []history.Event{{Round: 1, Action: 1, Observed: true, Success: true}}},
		{ID: "c", Joined: 2},
	}}
	return log, ArmsFile{Path: "arms", IDs: []string{"a", "gone", "b"}, Model: numbered{}}
}

func viewOf(t *testing.T, readsRosters bool) *view {
	log, file := threePeople("roster")
	cohort, err := Join(log, file)
	if err != nil {
		t.Fatal(err)
	}
	r := Replay{Cohort: cohort, Log: log, Feedback: history.Full, Budget: 5, From: 2, To: 2}
	r.Eligible = func(p *history.Person, _ int) bool { return !p.Away }
	return newView(r, &Declaration{About: &pb.About{Name: "p"}, Models: []string{"numbered"}, Roster: readsRosters})
}

// secondTurn returns what a policy is told after the log's first round.
func secondTurn(t *testing.T, v *view) *pb.Turn {
	response, err := v.Step(&pb.Step{Round: 1})
	if err != nil {
		t.Fatal(err)
	}
	return wire.NextTurn(response)
}

func TestAPolicyIsToldWhatItsModelDeclares(t *testing.T) {
	v := viewOf(t, true)
	start, err := v.start()
	if err != nil {
		t.Fatal(err)
	}
	run := start.Runs[0]
	if start.Setting.Model != "numbered" || !slices.Equal(run.Knowledge.Model["number"].Values, []float64{0, 2, StandIn}) {
		t.Errorf("the start is %v", start)
	}
	if !slices.Equal(run.Joined, []uint32{1, 1, 2}) || start.Budget != 3 {
		t.Errorf("the start is %v", start)
	}

	turn := secondTurn(t, v)
	if !slices.Equal(turn.Feedback.Observed.Arms, []uint32{1}) || !slices.Equal(turn.Unavailable.Arms, []uint32{0}) {
		t.Errorf("the turn is %v", turn)
	}
}

func TestAPolicyWithoutRostersIsNotShownThoseWhoAreAway(t *testing.T) {
	v := viewOf(t, false)
	c := v.choice(2, &pb.PlayResponse{Chosen: oneSet([]uint32{0}), Scores: []float64{0.7, 0.2}})
	if !slices.Equal(c.Plays.People(), []int{1}) || !math.IsNaN(c.Scores[1][0]) || c.Scores[1][1] != 0.7 {
		t.Errorf("the choice is %+v", c)
	}
	if notes := strings.Join(v.Log.Notes, "\n"); !strings.Contains(notes, "not shown the 1 person") {
		t.Errorf("the notes are %s", notes)
	}
}

func TestOnlyARosterVouchesForSomeoneWithoutAnArm(t *testing.T) {
	if _, err := Join(threePeople("")); err == nil || !strings.Contains(err.Error(), `unknown id "c"`) {
		t.Errorf("got %v", err)
	}
}

func TestTheHorizonLiesPastTheLog(t *testing.T) {
	for _, c := range []struct{ rounds, given, want int }{{5, 0, 25}, {40, 0, 80}, {40, 41, 41}, {40, 40, 0}} {
		got, err := Horizon(&history.Log{Rounds: c.rounds}, c.given)
		if got != c.want || (err != nil) != (c.want == 0) {
			t.Errorf("%+v: got %d, %v", c, got, err)
		}
	}
}

func TestSomeoneWhoCouldNotBeContactedIsNoControl(t *testing.T) {
	log := &history.Log{Rounds: 1, People: []history.Person{
		{ID: "a", Joined: 1, Events: []history.Event{{Round: 1, Line: 2, Observed: true}}},
		{ID: "b", Joined: 1, Events: []history.Event{{Round: 1, Line: 3, Observed: true}}},
	}}
	log.Unavailable.Set(2, true)
	r := Replay{Cohort: Unmodelled(log), Log: log, Feedback: history.Full, From: 2, To: 2, Eligible: (*history.Person).In}
	v := newView(r, &Declaration{Roster: true})
	away := v.Opening().Unavailable.GetArms()
	observed := secondTurn(t, v).Feedback.Observed.Arms
	if !slices.Equal(away, []uint32{0}) || !slices.Equal(observed, []uint32{1}) {
		t.Errorf("%v are away, and %v are observed", away, observed)
	}
}
