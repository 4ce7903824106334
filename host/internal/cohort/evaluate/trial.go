// Package evaluate judges lists on a log whose plays were drawn at random, and trusts no model.
package evaluate

import (
	"fmt"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/logstats"
)

// Design is what the user says of a trial.
type Design struct {
	Chance  float64 // of a play in every row, or 0 if the log has a column of them
	Cluster string  // the further column whose groups were drawn whole, if any were
	After   int     // the last round that is not judged
}

// Trial is a randomised log, of which the rounds after the first few are judged.
// Its notes and warnings go to the log.
type Trial struct {
	log    *history.Log
	after  int
	chance float64

	clusters *clusters // nil if people were drawn one by one
	// lasting says that a draw held for several rounds. Earlier outcomes then bear the mark of the draw that is judged.
	lasting bool
	// sharing says that units were drawn together, in groups that nobody has named.
	sharing bool

	meanOutcome float64                       // of the whole log
	controls    map[*history.Person][]float32 // for each event; nil if draws last
}

// Open checks that a log can judge lists.
func Open(log *history.Log, design Design) (*Trial, error) {
	if err := log.RequireRows(); err != nil {
		return nil, err
	}
	if design.After < 0 || design.After >= log.Rounds {
		return nil, log.File().Errorf("--after %d leaves none of its %d periods to judge", design.After, log.Rounds)
	}

	t := &Trial{log: log, after: design.After, chance: design.Chance}
	if design.Cluster != "" {
		if err := t.findClusters(log.Column(design.Cluster)); err != nil {
			return nil, err
		}
	}
	t.sharing = t.unitsShareDraws()
	if t.sharing {
		t.warnOfSharing()
	}
	t.lasting = t.drawsLast()
	if err := t.checkChances(); err != nil {
		return nil, err
	}
	if err := t.checkOutcomes(); err != nil {
		return nil, err
	}

	t.meanOutcome = meanOutcome(log)
	if t.lasting {
		t.remarkOnLasting()
	} else {
		t.controls = controlsOf(log, t.meanOutcome)
	}
	return t, nil
}

// checkOutcomes requires outcomes both with a play and without, and tells of the rows that cannot be used.
func (t *Trial) checkOutcomes() error {
	log := t.log
	var judged logstats.Coverage
	var unavailable, undrawn int
	for i := range log.People {
		for _, e := range log.People[i].Events {
			switch {
			case int(e.Round) <= t.after:
			case t.drawn(e):
				judged.Add(e)
			case !log.Available(e):
				unavailable++
			case e.Filled():
				undrawn++
			}
		}
	}

	for play, word := range []string{"without", "with"} {
		if judged.Outcomes[play] == 0 {
			return log.File().Errorf("from %s on, no row %s a contact has both a probability and an outcome; "+
				"an effect needs the outcomes of people contacted and of people not contacted",
				log.Phrase(t.after+1), word)
		}
	}
	if unavailable > 0 {
		log.Notef("%s: %d of the rows to judge are of people who could not be contacted; "+
			"they are left out, and on no list in those periods", log.Path, unavailable)
	}
	if undrawn > 0 {
		log.Notef("%s: %d of the rows to judge have no probability; those people are not listed in those periods",
			log.Path, undrawn)
	}
	judged.Warn(log, "rows to judge")
	return nil
}

// chanceOf returns the chance with which a row was to be a play, or 0 if it has none.
func (t *Trial) chanceOf(e history.Event) float64 {
	if t.chance > 0 {
		return t.chance
	}
	return t.log.Chance(e)
}

// chanceOfPlay returns the chance of a row's being a play, or of its being none.
func (t *Trial) chanceOfPlay(e history.Event, played bool) float64 {
	if played {
		return t.chanceOf(e)
	}
	return 1 - t.chanceOf(e)
}

// drawn reports whether a row's play was left to chance.
func (t *Trial) drawn(e history.Event) bool {
	return e.Filled() && t.log.Available(e) && t.chanceOf(e) > 0
}

// eligible does not look at the outcome, which nobody knows when the list is made.
func (t *Trial) eligible(p *history.Person, round int) bool {
	e, found := p.Row(round)
	return found && t.drawn(e) && p.In(round)
}

// Span says in words which rounds are judged.
func (t *Trial) Span() string {
	return fmt.Sprintf("from %s to %s", t.log.Phrase(t.after+1), t.log.Phrase(t.log.Rounds))
}

// Measure says in words what an effect adds to.
func (t *Trial) Measure() string {
	if t.log.HasAmounts {
		return "mean amount"
	}
	return "chance of success"
}
