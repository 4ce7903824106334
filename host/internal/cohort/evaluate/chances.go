package evaluate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/numeric"
)

// falseRefusal bounds the chance that a log which was drawn as it says is refused.
const falseRefusal = 1e-3

// draw is what was settled before a row's play was drawn, and so cannot bear on it in an honest log.
type draw struct {
	unit, round int
	chance      float64       // of the contact that is tested
	before      history.Event // of the round before
	// These are of the person's earlier rounds.
	excessPlays         float64 // the plays, less those expected
	outcomes, successes int
}

// split is a way to put rows into groups.
type split struct {
	groups  []group
	groupOf func(*draw) int
	name    func(group int) string // which continues "the rows"
}

// splits returns the groups that a programme might have favoured.
func (t *Trial) splits() []split {
	log := t.log
	const bands = 10 // of probability
	return []split{
		{
			groups:  make([]group, 1),
			groupOf: func(*draw) int { return 0 },
			name:    func(int) string { return "that have a probability" },
		},
		{
			groups:  make([]group, bands),
			groupOf: func(d *draw) int { return int(bands * d.chance) },
			name: func(band int) string {
				return fmt.Sprintf("with a probability from %g to %g", float64(band)/bands, float64(band+1)/bands)
			},
		},
		{
			groups:  make([]group, log.Rounds+1),
			groupOf: func(d *draw) int { return d.round },
			name:    func(round int) string { return "of " + log.Phrase(round) },
		},
		{
			groups:  make([]group, t.units()),
			groupOf: func(d *draw) int { return d.unit },
			name:    func(unit int) string { return fmt.Sprintf("of %q", t.unitName(unit)) },
		},
		{
			groups:  make([]group, 1+log.Kinds.Count()),
			groupOf: func(d *draw) int { return int(d.before.Action) },
			name: func(action int) string {
				if action == history.Rest {
					return "that follow no contact"
				}
				return "that follow " + t.contactName(action)
			},
		},
		splitInTwo(func(d *draw) bool { return d.before.Success }, "that follow no success", "that follow a success"),
		splitInTwo(func(d *draw) bool { return d.excessPlays > 0 },
			"of people who had had no more than their share of contacts",
			"of people who had had more than their share of contacts"),
		splitInTwo(func(d *draw) bool { return 2*d.successes > d.outcomes },
			"of people who had mostly failed", "of people who had mostly succeeded"),
	}
}

func splitInTwo(holds func(*draw) bool, ifNot, ifSo string) split {
	names := []string{ifNot, ifSo}
	return split{
		groups:  make([]group, 2),
		groupOf: func(d *draw) int { return numeric.IndicatorInt(holds(d)) },
		name:    func(group int) string { return names[group] },
	}
}

// group is the tally of some rows.
type group struct {
	rows, plays, expected float64
	first                 history.Event // in the file
}

func (g *group) add(e history.Event, played bool, chance float64) {
	if g.rows == 0 || e.Line < g.first.Line {
		g.first = e
	}
	g.rows++
	g.plays += numeric.Indicator(played)
	g.expected += chance
}

// evidence is n KL(q ‖ p), for n rows of which a share q are plays where p is expected. The chance of
// a share so far to one side is at most exp(−evidence) (Hoeffding, 1963).
func (g *group) evidence() float64 {
	if g.rows == 0 {
		return 0
	}
	q := g.plays / g.rows
	p := g.expected / g.rows
	return g.rows * stat.KullbackLeibler([]float64{q, 1 - q}, []float64{p, 1 - p})
}

// tested is something whose chance is known in each drawn row: one kind of contact, or any.
type tested struct {
	name     string
	happened func(history.Event) bool
	chance   func(history.Event) float64
}

// testedContacts returns each kind of contact and, if there are several, all together, which tests the chance of rest.
func (t *Trial) testedContacts() (all []tested) {
	for _, action := range t.log.Kinds.Actions() {
		all = append(all, tested{
			name:     t.contactName(action),
			happened: func(e history.Event) bool { return int(e.Action) == action },
			chance:   func(e history.Event) float64 { return t.chanceOf(e, action) },
		})
	}
	if len(all) > 1 {
		all = append(all, tested{name: "a contact", happened: history.Event.Played, chance: t.chanceOfContact})
	}
	return all
}

// checkChances refuses probabilities that the plays contradict, over all rows or in any group. The tested contacts
// share falseRefusal equally, and so do the splits, each split's groups and each group's two sides.
func (t *Trial) checkChances() error {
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
		"if each person was drawn once for all, give --cluster " + t.log.Columns.ID + ". "
	if t.clusters != nil {
		counted = "draws among the rows"
		remedy = ""
	}
	if t.log.Kinds.Count() > 1 {
		remedy = "One number or column is the chance of each kind; if theirs differ, give KIND=P for each. " + remedy
	}
	return t.log.At(g.first).Errorf("the log contradicts --probability: of the %.0f %s %s, "+
		"such as this one, %.0f have %s, where about %.0f would. "+
		"Give each row's true chance, and have rows for people who were not contacted, "+
		"with a column available if some could not be. "+
		"%sA log whose contacts were not drawn at random cannot judge a list",
		g.rows, counted, name, g.plays, contact, g.expected, remedy)
}

// tally adds each draw to its group in each split. One row stands for all that were drawn with it.
func (t *Trial) tally(splits []split, contact tested) {
	for i := range t.log.People {
		p := &t.log.People[i]
		d := &draw{}
		for j, e := range p.Events {
			if t.standsForDraw(e) {
				d.unit = t.unitOf(i, e)
				d.round = int(e.Round)
				d.chance = contact.chance(e)
				d.before = p.Before(j)
				for _, s := range splits {
					s.groups[s.groupOf(d)].add(e, contact.happened(e), d.chance)
				}
				d.excessPlays += numeric.Indicator(contact.happened(e)) - d.chance
			}
			d.outcomes += numeric.IndicatorInt(e.Observed)
			d.successes += numeric.IndicatorInt(e.Success)
		}
	}
}
