// Package evaluate judges lists on a log whose plays were drawn at random, and trusts no model.
//
// A row's propensity is the probability with which its action was drawn. [Open] tests the log against the
// propensities that the user states (propensities.go), and against draws that are shared or that last (sharing.go
// and units.go). A policy's lists then pick rows (judge.go and lists.go), from which contrast.go estimates a contact's
// effect. derived.go combines such estimates, and later.go has the outcomes of later rounds.
package evaluate

import (
	"fmt"
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/logcheck"
	"cobrah/internal/table"
	"cobrah/internal/wording"
)

// Design is what the user says of a trial.
type Design struct {
	Propensities []Propensity   // of each kind of contact
	Cluster      string         // the further column whose groups were drawn whole, if any were
	After        int            // the last round that is not judged
	Ahead        int            // how many rounds after a contact's own add to its outcome
	Drawn        *history.List  // whom the draw chose, or nil if exactly they were contacted
	Recorded     []history.List // lists that were made before the draw
}

// Trial is a randomised log, of which the rounds after the first few are judged.
// Its notes and warnings go to the log.
type Trial struct {
	log          *history.Log
	after        int           // the last round that is not judged
	propensities []Propensity  // of each kind of contact
	draws        *history.List // nil if what was played is what was drawn
	recorded     []history.List
	window       window // of the outcomes that are judged
	judgedRounds []int  // those that have a draw, in order
	lastOutcome  int    // the last round that has any

	clusters *clusters // nil if people were drawn one by one
	// lasting says that a draw held for several rounds. Earlier outcomes then bear the mark of the draw that is judged.
	lasting bool
	// sharing says that units were drawn together, in groups that nobody has named.
	sharing bool

	meanOutcome float64                 // the mean of all the log's outcomes
	controls    [][]float32             // each event's control variate, by person; nil if draws last
	numbers     map[*history.Person]int // each person's place in the log
	divisions   []division
	ofEveryone  []Effect // for each kind of contact, once it has been judged
}

// Open checks that a log can judge lists.
func Open(log *history.Log, design Design) (*Trial, error) {
	if err := log.RequireRows(); err != nil {
		return nil, err
	}
	if design.After < 0 || design.After >= log.Rounds {
		return nil, log.File().Errorf("--after %d leaves none of its %d periods to judge", design.After, log.Rounds)
	}

	t := &Trial{
		log:          log,
		after:        design.After,
		propensities: design.Propensities,
		draws:        design.Drawn,
		recorded:     design.Recorded,
		window:       window{last: design.Ahead},
		numbers:      make(map[*history.Person]int, len(log.People)),
	}
	for i := range log.People {
		t.numbers[&log.People[i]] = i
		for _, e := range log.People[i].Events {
			if e.Observed {
				t.lastOutcome = max(t.lastOutcome, int(e.Round))
			}
		}
	}
	if design.Ahead < 0 || design.Ahead > 0 && t.lastJudged() <= t.after {
		return nil, log.File().Errorf("--ahead is %d; it must be from 0 to %d, as a period that is judged needs the "+
			"outcomes of so many after it", design.Ahead, max(0, t.lastOutcome-t.after-1))
	}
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
	if t.lasting && design.Ahead > 0 {
		return nil, log.File().Errorf("a draw holds for several periods, so an effect is already that of all its " +
			"contacts so far, and no one period's can be followed; leave out --ahead")
	}
	if err := t.checkOutcomes(); err != nil {
		return nil, err
	}
	t.remarkOnDraws()

	t.divisions = t.divide()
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
	unavailable := 0
	undrawn := make([]int, log.Rounds+1) // by round, the filled rows that had no part in a draw
	hasDraw := make([]bool, log.Rounds+1)
	hasOutcome := make([]bool, 1+log.Kinds.Count()) // by action
	for i := range log.People {
		for j, e := range log.People[i].Events {
			switch {
			case !t.judges(int(e.Round), t.window):
			case t.drawn(e):
				hasDraw[e.Round] = true
				e = t.asDrawn(e)
				_, e.Observed = t.outcomeOver(t.window, &log.People[i], j)
				judged.Add(e)
				hasOutcome[e.Action] = hasOutcome[e.Action] || e.Observed
			case !log.Available(e):
				unavailable++
			case e.Filled():
				undrawn[e.Round]++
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
	for round, isJudged := range hasDraw {
		if isJudged {
			t.judgedRounds = append(t.judgedRounds, round)
		}
	}
	t.noteUndrawn(undrawn)
	if t.window.last == 0 {
		judged.Warn(log, "rows to judge")
		return nil
	}
	judged.Warn(log, fmt.Sprintf("rows to judge (each needs those of %d periods)", t.window.rounds()))
	if log.Once && judged.Outcomes != judged.Rows {
		t.warnf("a row that soon leads to a success needs no later outcome, so it is left out less often, " +
			"and both sides' probabilities of success seem too high. A real effect may be misjudged")
	}
	return nil
}

// noteUndrawn tells of the rows, counted by round, that had no part in a draw. A programme's early records have none.
func (t *Trial) noteUndrawn(undrawn []int) {
	var rows, wholeRounds int
	for round, count := range undrawn {
		if _, hasDraw := slices.BinarySearch(t.judgedRounds, round); hasDraw {
			rows += count
		} else if count > 0 {
			wholeRounds++
		}
	}

	log := t.log
	lacking := "probability"
	if t.draws != nil {
		lacking += ", or nothing in " + t.draws.Name
	}
	if wholeRounds > 0 {
		log.Notef("%s: no draw is recorded for %s, from which policies only learn",
			log.Path, wording.Count(wholeRounds, log.Calendar.Unit))
	}
	if rows > 0 {
		log.Notef("%s: %d of the rows to judge have no %s; those people are not listed in those periods",
			log.Path, rows, lacking)
	}
}

// remarkOnDraws warns of signs that the rows were chosen after the draw.
func (t *Trial) remarkOnDraws() {
	log := t.log
	if t.draws == nil {
		if table.HasName(log.Header, history.DrawnColumn) && !table.SameName(log.Columns.Played, history.DrawnColumn) {
			log.Warnf(log.File(), "the column %s is not read, so %s is taken for what was drawn. That is biased if any "+
				"contact failed or was added; give --drawn %[1]s", history.DrawnColumn, log.Columns.Played)
		}
		return
	}

	var unavailable, erased []int // lines
	for _, p := range log.People {
		for _, e := range p.Events {
			switch {
			case !log.Available(e) && t.asDrawn(e).Played():
				unavailable = append(unavailable, int(e.Line))
			case !t.tellsDraw(e) && len(log.Probabilities) > 0 && t.propensityOfContact(e) > 0:
				erased = append(erased, int(e.Line))
			}
		}
	}
	if unavailable != nil {
		slices.Sort(unavailable)
		log.Warnf(log.AtLine(unavailable[0]), "%s says no for someone who was drawn (%s). If that marks contacts that "+
			"failed, the effect is biased: the column must say only what was known before the draw",
			log.Columns.Available, log.Lines(unavailable...))
	}
	if erased != nil {
		slices.Sort(erased)
		log.Warnf(log.AtLine(erased[0]), "%s is blank in rows that have a probability (%s), and they are left out. "+
			"If they had a part in the draw, the effect is biased: fill in what was drawn",
			t.draws.Name, log.Lines(erased...))
	}
}

// judges reports whether a round's contacts are judged by the outcomes of a window.
func (t *Trial) judges(round int, w window) bool {
	return t.after < round && round+w.last <= t.lastOutcome
}

// lastJudged returns the last round whose contacts are judged.
func (t *Trial) lastJudged() int { return t.lastOutcome - t.window.last }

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
	return fmt.Sprintf("from %s to %s", t.log.Phrase(t.judgedRounds[0]), t.log.Phrase(t.lastJudged()))
}

// Measure says in words what an effect adds to.
func (t *Trial) Measure() string {
	switch {
	case t.log.HasAmounts && t.window.last > 0:
		return "total amount"
	case t.log.HasAmounts:
		return "mean amount"
	case t.window.last > 0 && !t.log.Once:
		return "number of successes"
	}
	return "probability of success"
}
