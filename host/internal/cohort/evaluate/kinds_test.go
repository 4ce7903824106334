package evaluate

import (
	"math"
	"strings"
	"testing"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/host/internal/cohort/history"
)

// In this log of one period every outcome is certain. The young succeed with a text, and the old with a call.
// Of each eight of either age, four drew nothing, two a text and two a call.
func TestAListIsJudgedByTheKindThatItNames(t *testing.T) {
	const people = 80
	log := &history.Log{
		Calendar: &calendar.Calendar{},
		Rounds:   1,
		Rows:     history.Account{Used: people},
		Kinds:    history.Kinds{{Name: "text", Cost: 1}, {Name: "call", Cost: 4}},
	}
	suiting := func(person int) int { return text + 2*person/people }
	for i := range people {
		action := []int{history.Rest, history.Rest, text, call}[i%4]
		e := history.Event{Round: 1, Line: int32(i + 2), Action: uint8(action), Observed: true}
		e.Success = action == suiting(i)
		log.People = append(log.People, history.Person{Joined: 1, Events: []history.Event{e}})
	}
	trial, err := Open(log, Design{Propensities: []Propensity{{Fixed: 0.25}, {Fixed: 0.25}}})
	if err != nil {
		t.Fatal(err)
	}

	for name, c := range map[string]struct {
		actionOf        func(person int) int
		effect, perCost float64
	}{
		"what suits each":   {suiting, 1, 1 / 2.5},
		"the other kind":    {func(i int) int { return text + call - suiting(i) }, 0, 0},
		"calls for all":     {func(int) int { return call }, 0.5, 0.5 / 4},
		"texts for all too": {func(int) int { return text }, 0.5, 0.5},
	} {
		l := trial.newLists(trial.window)
		for i := range people {
			l.add(&log.People[i], 1, c.actionOf(i))
		}
		e := l.effect()
		perCost, _ := e.PerCost()
		if math.Abs(e.Difference-c.effect) > 1e-9 || math.Abs(perCost-c.perCost) > 1e-9 {
			t.Errorf("%s: the effect is %v, and %v for each unit of cost", name, e.Difference, perCost)
		}
	}
}

func TestEachKindsChanceIsTested(t *testing.T) {
	w := worldOf("two kinds", "ordinary", true) // whose propensities are 0.3 and 0.2
	for want, propensities := range map[string][]Propensity{
		`have the contact "text", where about`: {{Fixed: 0.2}, {Fixed: 0.3}},
		`have the contact "call", where about`: {{Column: 0}, {Fixed: 0.1}},
		"come to 1.1 (text 0.3, call 0.8)":     {{Column: 0}, {Fixed: 0.8}},
	} {
		s := w.simulate(1)
		s.design.Propensities = propensities
		if _, err := Open(s.log, s.design); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
