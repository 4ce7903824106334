package evaluate

import (
	"slices"
	"testing"

	"cobrah/host/internal/cohort/history"
)

// A control that has seen an outcome of its own round, anyone's, would take off part of the contact's effect.
func TestAControlRestsOnEarlierRoundsAlone(t *testing.T) {
	const changed = 5
	log := worldOf("12 people", "ordinary", true).simulate(1).log
	before := controlsOf(log, 0.5)
	for _, p := range log.People {
		p.Events[changed].Success = false
	}
	after := controlsOf(log, 0.5)

	for i := range log.People {
		p := &log.People[i]
		if !slices.Equal(before[i][:changed+1], after[i][:changed+1]) {
			t.Errorf("the controls of %s have seen the future: %v became %v", p.ID, before[i], after[i])
		}
		if before[i][changed+1] == after[i][changed+1] {
			t.Errorf("the control of %s takes no notice of the round before", p.ID)
		}
	}
}

// Every row is drawn, so the list of everyone has each person once in each round that is judged.
func TestEveryoneIsJudgedOnlyAfterTheRoundsOfLearning(t *testing.T) {
	w := worldOf("12 people", "ordinary", true)
	s := w.simulate(1)
	for _, after := range []int{0, 4, 9} {
		s.design.After = after
		for _, p := range s.log.People {
			for i, e := range p.Events {
				// A contact decides the outcome in the rounds that are judged, and nothing happens before.
				p.Events[i].Success = int(e.Round) > after && e.Action != history.Rest
			}
		}
		trial, err := Open(s.log, s.design)
		if err != nil {
			t.Fatal(err)
		}
		e := trial.everyone(1, trial.window)
		if want := w.people * (w.rounds - after); e.Spent != want || e.Difference < 0.8 {
			t.Errorf("after %d rounds, %d rows are listed, want %d; the effect is %v", after, e.Spent, want, e.Difference)
		}
	}
}
