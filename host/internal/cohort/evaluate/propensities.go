package evaluate

import (
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/stat"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/numeric"
	"cobrah/internal/wording"
)

// Propensity is the probability of one kind of contact. It is Fixed for every row or, if Fixed is 0, in one of
// the log's columns.
type Propensity struct {
	Fixed  float64
	Column int // among the log's columns of probabilities
}

// certain is the sum of propensities that leaves nothing for rest. It allows for their rounding.
const certain = 1 - 1e-9

// LeavesNoRest reports whether the propensities of all kinds of contact come to so much that nobody could rest.
func LeavesNoRest(sum float64) bool { return sum >= certain }

// statedPropensity returns a row's propensity for a kind of contact, and whether the row has one.
func (t *Trial) statedPropensity(e history.Event, action int) (propensity float64, given bool) {
	c := t.propensities[action-1]
	if c.Fixed > 0 {
		return c.Fixed, true
	}
	return t.log.Probability(e, c.Column)
}

// propensityOfContact returns a row's propensity for a contact of any kind, or 0 if the row lacks that of any kind.
func (t *Trial) propensityOfContact(e history.Event) (sum float64) {
	for action := 1; action <= len(t.propensities); action++ {
		propensity, given := t.statedPropensity(e, action)
		if !given {
			return 0
		}
		sum += propensity
	}
	return sum
}

// propensity returns a drawn row's propensity for an action, which may be rest.
func (t *Trial) propensity(e history.Event, action int) float64 {
	if action == history.Rest {
		return 1 - t.propensityOfContact(e)
	}
	propensity, _ := t.statedPropensity(e, action)
	return propensity
}

// drawn reports whether a row's action was drawn at random. Rounds whose outcomes are still to come do not count,
// as their other cells may not all be filled in either.
func (t *Trial) drawn(e history.Event) bool {
	return int(e.Round) <= t.lastOutcome && t.tellsDraw(e) && t.log.Available(e) && t.propensityOfContact(e) > 0
}

// tellsDraw reports whether a row says what was drawn for it, if anything was.
func (t *Trial) tellsDraw(e history.Event) bool {
	if t.draws == nil {
		return e.Filled()
	}
	_, given := t.draws.At(e)
	return given
}

// asDrawn returns an event with the action that was drawn, in place of the one that was played.
func (t *Trial) asDrawn(e history.Event) history.Event {
	if t.draws != nil {
		action, _ := t.draws.At(e)
		e.Action = uint8(action)
	}
	return e
}

// checkRows refuses the first row whose propensities leave nothing for rest, or for the contact that it has.
func (t *Trial) checkRows() error {
	var first history.Event
	for i := range t.log.People {
		for _, e := range t.log.People[i].Events {
			e = t.asDrawn(e)
			faulty := t.drawn(e) && (LeavesNoRest(t.propensityOfContact(e)) || t.propensity(e, int(e.Action)) == 0)
			if faulty && (first.Line == 0 || e.Line < first.Line) {
				first = e
			}
		}
	}

	switch {
	case first.Line == 0:
		return nil
	case LeavesNoRest(t.propensityOfContact(first)):
		return t.log.At(first).Errorf("the probabilities of a contact come to %.6g (%s); "+
			"they must come to less than 1, as an effect needs people who were not contacted. "+
			"Leave them empty in rows that were not drawn at random",
			t.propensityOfContact(first), t.spellPropensities(first))
	}
	return t.log.At(first).Errorf("the log contradicts --probability: this row has %s, whose probability there is 0",
		t.log.Kinds.Name(int(first.Action)))
}

func (t *Trial) spellPropensities(e history.Event) string {
	var parts []string
	for _, action := range t.log.Kinds.Actions() {
		parts = append(parts, fmt.Sprintf("%s %g", t.log.Kinds.Name(action), t.propensity(e, action)))
	}
	return strings.Join(parts, ", ")
}

// falseRefusal bounds the probability that a log which was drawn as it says is refused.
const falseRefusal = 1e-3

// covariates are what was settled before a row's play was drawn, and so cannot bear on it in an honest log.
type covariates struct {
	unit, round int
	propensity  float64       // of the contact that is tested
	row         history.Event // of which only the lists that it was on are settled
	before      history.Event // the person's row of the round before
	// These sum up the person's earlier rounds.
	excessPlays         float64 // the number of plays, less the number expected
	outcomes, successes int
}

// split is a way to put rows into groups.
type split struct {
	groups  []group
	groupOf func(*covariates) int
	name    func(group int) string // describes a group, in words that continue "the rows"
}

// splits returns the groups that a programme might have favoured.
func (t *Trial) splits() []split {
	log := t.log
	const bands = 10 // of probability
	splits := []split{
		{
			groups:  make([]group, 1),
			groupOf: func(*covariates) int { return 0 },
			name:    func(int) string { return "that have a probability" },
		},
		{
			groups:  make([]group, bands),
			groupOf: func(c *covariates) int { return int(bands * c.propensity) },
			name: func(band int) string {
				return fmt.Sprintf("with a probability from %g to %g", float64(band)/bands, float64(band+1)/bands)
			},
		},
		{
			groups:  make([]group, log.Rounds+1),
			groupOf: func(c *covariates) int { return c.round },
			name:    func(round int) string { return "of " + log.Phrase(round) },
		},
		{
			groups:  make([]group, t.units()),
			groupOf: func(c *covariates) int { return c.unit },
			name:    func(unit int) string { return fmt.Sprintf("of %q", t.unitName(unit)) },
		},
		{
			groups:  make([]group, 1+log.Kinds.Count()),
			groupOf: func(c *covariates) int { return int(c.before.Action) },
			name: func(action int) string {
				if action == history.Rest {
					return "that follow no contact"
				}
				return "that follow " + t.contactName(action)
			},
		},
		splitInTwo(func(c *covariates) bool { return c.before.Success }, "that follow no success", "that follow a success"),
		splitInTwo(func(c *covariates) bool { return c.excessPlays > 0 },
			"of people who had had no more than their share of contacts",
			"of people who had had more than their share of contacts"),
		splitInTwo(func(c *covariates) bool { return 2*c.successes > c.outcomes },
			"of people who had mostly failed", "of people who had mostly succeeded"),
	}
	for _, list := range t.recorded {
		isOn := func(c *covariates) bool {
			action, _ := list.At(c.row)
			return action != history.Rest
		}
		splits = append(splits, splitInTwo(isOn, "that are not in "+list.Name, "that are in "+list.Name))
	}
	return splits
}

func splitInTwo(holds func(*covariates) bool, ifNot, ifSo string) split {
	names := []string{ifNot, ifSo}
	return split{
		groups:  make([]group, 2),
		groupOf: func(c *covariates) int { return numeric.IndicatorInt(holds(c)) },
		name:    func(group int) string { return names[group] },
	}
}

// group counts some rows, the plays among them, and the plays that their propensities lead one to expect.
type group struct {
	rows, plays, expected float64
	first                 history.Event // the row that comes first in the file
}

func (g *group) add(e history.Event, played bool, propensity float64) {
	if g.rows == 0 || e.Line < g.first.Line {
		g.first = e
	}
	g.rows++
	g.plays += numeric.Indicator(played)
	g.expected += propensity
}

// evidence is n KL(q ‖ p), for n rows of which a share q are plays where p is expected. The probability of
// a share so far to one side is at most exp(−evidence) (Hoeffding, 1963).
func (g *group) evidence() float64 {
	if g.rows == 0 {
		return 0
	}
	q := g.plays / g.rows
	p := g.expected / g.rows
	return g.rows * stat.KullbackLeibler([]float64{q, 1 - q}, []float64{p, 1 - p})
}

// testedContact is something whose propensity is known in each drawn row: one kind of contact, or any contact.
type testedContact struct {
	name       string
	happened   func(history.Event) bool
	propensity func(history.Event) float64
}

// testedContacts returns each kind of contact and, if there are several, all kinds together,
// which tests the propensity for rest.
func (t *Trial) testedContacts() (all []testedContact) {
	for _, action := range t.log.Kinds.Actions() {
		all = append(all, testedContact{
			name:       t.contactName(action),
			happened:   func(e history.Event) bool { return int(e.Action) == action },
			propensity: func(e history.Event) float64 { return t.propensity(e, action) },
		})
	}
	if len(all) > 1 {
		all = append(all, testedContact{
			name:       "a contact",
			happened:   history.Event.Played,
			propensity: t.propensityOfContact,
		})
	}
	return all
}

// checkPropensities refuses propensities that the plays contradict, over all rows or in any group. As in Bonferroni's
// correction, falseRefusal is shared equally among the tested contacts, the splits, each split's groups and each
// group's two sides.
func (t *Trial) checkPropensities() error {
	contacts := t.testedContacts()
	for _, contact := range contacts {
		splits := t.splits()
		t.tally(splits, contact)
		for _, s := range splits {
			tests := 2 * float64(len(contacts)*len(splits)*len(s.groups))
			threshold := math.Log(tests / falseRefusal)
			for i, g := range s.groups {
				if g.evidence() > threshold {
					return t.contradiction(g, s.name(i), contact.name)
				}
			}
		}
	}
	return nil
}

func (t *Trial) contradiction(g group, name, contact string) error {
	counted := "rows"
	remedy := "If whole groups were drawn together, name their column with --cluster; " +
		"if each person was drawn once for all, give --cluster " + wording.Argument(t.log.Columns.ID) + ". "
	if t.clusters != nil {
		counted = "draws among the rows"
		remedy = ""
	}
	if t.log.Kinds.Count() > 1 {
		remedy = "One number or column is the probability of each kind; if theirs differ, give KIND=P for each. " + remedy
	}
	if t.draws == nil {
		remedy = "If contacts failed or staff added some, give --drawn the column that says whom the draw chose; " +
			"do not mark those rows unavailable, which would bias the effect. " + remedy
	} else {
		contact += " in " + t.draws.Name
	}
	return t.log.At(g.first).Errorf("the log contradicts --probability: of the %.0f %s %s, "+
		"such as this one, %.0f have %s, where about %.0f would. "+
		"Give each row's true probability, and have rows for people who were not contacted. "+
		"%sA log whose contacts were not drawn at random cannot judge a list",
		g.rows, counted, name, g.plays, contact, g.expected, remedy)
}

// tally adds each draw to its group in each split. One row stands for all that were drawn with it.
func (t *Trial) tally(splits []split, contact testedContact) {
	for i := range t.log.People {
		p := &t.log.People[i]
		c := &covariates{}
		for j, e := range p.Events {
			e = t.asDrawn(e)
			if t.standsForDraw(e) {
				c.unit = t.unitOf(i, e)
				c.round = int(e.Round)
				c.propensity = contact.propensity(e)
				c.before = t.asDrawn(p.Before(j))
				c.row = e
				for _, s := range splits {
					s.groups[s.groupOf(c)].add(e, contact.happened(e), c.propensity)
				}
				c.excessPlays += numeric.Indicator(contact.happened(e)) - c.propensity
			}
			c.outcomes += numeric.IndicatorInt(e.Observed)
			c.successes += numeric.IndicatorInt(e.Success)
		}
	}
}
