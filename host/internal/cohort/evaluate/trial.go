// Package evaluate judges lists on a log whose plays were drawn at random, and trusts no model.
//
// A row's propensity is the probability with which its action was drawn. [Open] tests the log against the
// propensities that the user states (propensities.go), and against draws that are shared or that last (sharing.go
// and units.go). A policy's lists then pick rows (judge.go), from which contrast.go estimates a contact's effect.
package evaluate

import (
	"fmt"
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/logcheck"
)

// Design is what the user says of a trial.
type Design struct {
	Propensities []Propensity // of each kind of contact
	Cluster      string       // the further column whose groups were drawn whole, if any were
	After        int          // the last round that is not judged
}

// Trial is a randomised log, of which the rounds after the first few are judged.
// Its notes and warnings go to the log.
type Trial struct {
	log          *history.Log
	after        int          // the last round that is not judged
	propensities []Propensity // of each kind of contact

	clusters *clusters // nil if people were drawn one by one
	// lasting says that a draw held for several rounds. Earlier outcomes then bear the mark of the draw that is judged.
	lasting bool
	// sharing says that units were drawn together, in groups that nobody has named.
	sharing bool

	meanOutcome float64                       // the mean of all the log's outcomes
	controls    map[*history.Person][]float32 // each event's control variate; nil if draws last
}

// Open checks that a log can judge lists.
func Open(log *history.Log, design Design) (*Trial, error) {
	if err := log.RequireRows(); err != nil {
		return nil, err
	}
	if design.After < 0 || design.After >= log.Rounds {
		return nil, log.File().Errorf("--after %d leaves none of its %d periods to judge", design.After, log.Rounds)
	}

	t := &Trial{log: log, after: design.After, propensities: design.Propensities}
	if err := t.checkRows(); err != nil {
		return nil, err
	}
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
	if err := t.checkPropensities(); err != nil {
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

// checkOutcomes requires outcomes both without a contact and with each kind, and tells of the rows that cannot be used.
func (t *Trial) checkOutcomes() error {
	log := t.log
	var judged logcheck.Coverage
	var unavailable, undrawn int
	hasOutcome := make([]bool, 1+log.Kinds.Count()) // by action
	for i := range log.People {
		for _, e := range log.People[i].Events {
			switch {
			case int(e.Round) <= t.after:
			case t.drawn(e):
				judged.Add(e)
				hasOutcome[e.Action] = hasOutcome[e.Action] || e.Observed
			case !log.Available(e):
				unavailable++
			case e.Filled():
				undrawn++
			}
		}
	}

	if action := slices.Index(hasOutcome, false); action >= 0 {
		rows := "without a contact"
		if action != history.Rest {
			rows = "with " + t.contactName(action)
		}
		return log.File().Errorf("from %s on, no row %s has both a probability and an outcome; "+
			"an effect needs the outcomes of people contacted and of people not contacted", log.Phrase(t.after+1), rows)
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

// eligible reports whether a person may be listed in a round, which needs a row that was drawn at random.
// It does not look at the outcome, which nobody knows when the list is made.
func (t *Trial) eligible(p *history.Person, round int) bool {
	e, found := p.Row(round)
	return found && t.drawn(e) && p.In(round)
}

// contactName names a kind of contact for use in a sentence.
func (t *Trial) contactName(action int) string {
	if t.log.Kinds.Named() {
		return fmt.Sprintf("the contact %q", t.log.Kinds.Name(action))
	}
	return "a contact"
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
