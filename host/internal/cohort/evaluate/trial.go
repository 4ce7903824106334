// Package evaluate judges lists on a log whose plays were drawn at random, and trusts no model.
package evaluate

import (
	"fmt"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/indicator"
)

// Trial is a randomised log, of which the rounds after the first few are judged.
// Its notes and warnings go to the log.
type Trial struct {
	log      *history.Log
	after    int
	chance   float64                       // of a play in every row, or 0 if each has its own
	controls map[*history.Person][]float32 // for each event
}

// Open checks that a log can judge lists. chance is 0 if the log has a column of them.
func Open(log *history.Log, chance float64, after int) (*Trial, error) {
	if err := log.RequireRows(); err != nil {
		return nil, err
	}
	if after < 0 || after >= log.Rounds {
		return nil, log.File().Errorf("--after %d leaves none of its %d periods to judge", after, log.Rounds)
	}

	t := &Trial{log: log, after: after, chance: chance}
	if err := t.checkChances(); err != nil {
		return nil, err
	}
	if err := t.checkOutcomes(); err != nil {
		return nil, err
	}
	t.controls = controlsOf(log)
	return t, nil
}

// checkOutcomes requires outcomes both with a play and without, and tells of the rows that cannot be used.
func (t *Trial) checkOutcomes() error {
	log := t.log
	var rows, outcomes [2]int // by play
	undrawn := 0
	for i := range log.People {
		for _, e := range log.People[i].Events {
			switch {
			case int(e.Round) <= t.after:
			case t.drawn(e):
				play := indicator.Int(e.Played)
				rows[play]++
				outcomes[play] += indicator.Int(e.Observed)
			case e.Filled():
				undrawn++
			}
		}
	}

	for play, word := range []string{"without", "with"} {
		if outcomes[play] == 0 {
			return log.File().Errorf("from %s on, no row %s a contact has both a probability and an outcome; "+
				"an effect needs the outcomes of people contacted and of people not contacted",
				log.Phrase(t.after+1), word)
		}
	}
	if undrawn > 0 {
		log.Notef("%s: %d of the rows to judge have no probability; those people are not listed in those periods",
			log.Path, undrawn)
	}
	if outcomes != rows {
		log.Warnf(log.File(), "outcomes are missing in %d of the %d rows to judge with a contact, and in %d of the %d "+
			"without. Those rows are left out, which is fair only if a success is as likely to be missing as a failure",
			rows[1]-outcomes[1], rows[1], rows[0]-outcomes[0], rows[0])
	}
	return nil
}

// chanceOf returns the chance with which a row was to be a play, or 0 if it has none.
func (t *Trial) chanceOf(e history.Event) float64 {
	if t.chance > 0 {
		return t.chance
	}
	return t.log.Chance(e)
}

// drawn reports whether a row's play was left to chance.
func (t *Trial) drawn(e history.Event) bool { return e.Filled() && t.chanceOf(e) > 0 }

// eligible does not look at the outcome, which nobody knows when the list is made.
func (t *Trial) eligible(p *history.Person, round int) bool {
	e, found := p.Row(round)
	return found && t.drawn(e) && p.In(round)
}

// Span says in words which rounds are judged.
func (t *Trial) Span() string {
	return fmt.Sprintf("from %s to %s", t.log.Phrase(t.after+1), t.log.Phrase(t.log.Rounds))
}
