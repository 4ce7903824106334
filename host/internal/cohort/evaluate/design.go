package evaluate

import (
	"fmt"
	"strings"

	"cobrah/host/internal/cohort/history"
)

// Design is what the user says of a trial.
type Design struct {
	Chances []Chance // of each kind of contact
	Cluster string   // the further column whose groups were drawn whole, if any were
	After   int      // the last round that is not judged
}

// Chance is that of one kind of contact: the same in every row or, if Fixed is 0, in one of the log's columns.
type Chance struct {
	Fixed  float64
	Column int // among the log's columns of chances
}

// certain is the sum of chances that leaves none for rest. It allows for their rounding.
const certain = 1 - 1e-9

// LeavesNoRest reports whether the chances of all kinds of contact come to so much that nobody could rest.
func LeavesNoRest(sum float64) bool { return sum >= certain }

// statedChance returns a row's chance of a kind of contact, and whether the row has one.
func (t *Trial) statedChance(e history.Event, action int) (chance float64, given bool) {
	c := t.chances[action-1]
	if c.Fixed > 0 {
		return c.Fixed, true
	}
	return t.log.Chance(e, c.Column)
}

// chanceOfContact returns a row's chance of a contact of any kind, or 0 if it lacks that of any.
func (t *Trial) chanceOfContact(e history.Event) (sum float64) {
	for action := 1; action <= len(t.chances); action++ {
		chance, given := t.statedChance(e, action)
		if !given {
			return 0
		}
		sum += chance
	}
	return sum
}

// chanceOf returns a drawn row's chance of an action, which may be rest.
func (t *Trial) chanceOf(e history.Event, action int) float64 {
	if action == history.Rest {
		return 1 - t.chanceOfContact(e)
	}
	chance, _ := t.statedChance(e, action)
	return chance
}

// drawn reports whether a row's action was left to chance.
func (t *Trial) drawn(e history.Event) bool {
	return e.Filled() && t.log.Available(e) && t.chanceOfContact(e) > 0
}

// checkRows refuses the first row whose chances leave none for rest, or for the contact that it has.
func (t *Trial) checkRows() error {
	var first history.Event
	for i := range t.log.People {
		for _, e := range t.log.People[i].Events {
			faulty := t.drawn(e) && (LeavesNoRest(t.chanceOfContact(e)) || t.chanceOf(e, int(e.Action)) == 0)
			if faulty && (first.Line == 0 || e.Line < first.Line) {
				first = e
			}
		}
	}

	switch {
	case first.Line == 0:
		return nil
	case LeavesNoRest(t.chanceOfContact(first)):
		return t.log.At(first).Errorf("the chances of a contact come to %.6g (%s); they must come to less than 1, as an "+
			"effect needs people who were not contacted. Leave them empty in rows that were not drawn at random",
			t.chanceOfContact(first), t.spellChances(first))
	}
	return t.log.At(first).Errorf("the log contradicts --probability: this row has %s, whose chance there is 0",
		t.log.Kinds.Name(int(first.Action)))
}

func (t *Trial) spellChances(e history.Event) string {
	var parts []string
	for _, action := range t.log.Kinds.Actions() {
		parts = append(parts, fmt.Sprintf("%s %g", t.log.Kinds.Name(action), t.chanceOf(e, action)))
	}
	return strings.Join(parts, ", ")
}
