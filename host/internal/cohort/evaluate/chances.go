package evaluate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/indicator"
)

// group is rows that have something in common which was settled before their draw.
type group struct {
	rows, plays, expected float64
	first                 history.Event
}

// evidence is −ln of a bound on the chance of a count so far from the expected one (Hoeffding, 1963).
func (g *group) evidence() float64 {
	if g.rows == 0 {
		return 0
	}
	seen, expected := g.plays/g.rows, g.expected/g.rows
	return g.rows * stat.KullbackLeibler([]float64{seen, 1 - seen}, []float64{expected, 1 - expected})
}

// split is a way to put the rows into groups.
type split struct {
	groups []group
	of     func(person int, e, before history.Event) int
	name   func(group int) string
}

// checkChances refuses probabilities that the plays contradict, over all rows or in any group that a
// programme might have favoured. A log that was drawn as it says is refused less than once in a thousand.
func (t *Trial) checkChances() error {
	const refused = 1e-3
	log := t.log
	words := func(names ...string) func(int) string { return func(i int) string { return names[i] } }
	var ahead float64 // the plays of the person at hand so far, less those expected
	var outcomes, successes int
	splits := []split{
		{make([]group, 1), func(int, history.Event, history.Event) int { return 0 }, words("that have a probability")},
		{make([]group, 10), func(_ int, e, _ history.Event) int { return int(10 * t.chanceOf(e)) },
			func(i int) string {
				return fmt.Sprintf("with a probability from %g to %g", float64(i)/10, float64(i+1)/10)
			}},
		{make([]group, log.Rounds+1), func(_ int, e, _ history.Event) int { return int(e.Round) }, func(i int) string { return "of " + log.Phrase(i) }},
		{make([]group, len(log.People)), func(i int, _, _ history.Event) int { return i }, func(i int) string { return fmt.Sprintf("of %q", log.People[i].ID) }},
		{make([]group, 2), func(_ int, _, before history.Event) int { return indicator.Int(before.Played) }, words("that follow no contact", "that follow a contact")},
		{make([]group, 2), func(_ int, _, before history.Event) int { return indicator.Int(before.Success) }, words("that follow no success", "that follow a success")},
		{make([]group, 2), func(int, history.Event, history.Event) int { return indicator.Int(ahead > 0) },
			words("of people who had had no more than their share of contacts", "of people who had had more than their share of contacts")},
		{make([]group, 2), func(int, history.Event, history.Event) int { return indicator.Int(2*successes > outcomes) },
			words("of people who had mostly failed", "of people who had mostly succeeded")},
	}
	for i := range log.People {
		p := &log.People[i]
		ahead, outcomes, successes = 0, 0, 0
		for j, e := range p.Events {
			if t.drawn(e) {
				play := indicator.Float(e.Played)
				for _, s := range splits {
					g := &s.groups[s.of(i, e, p.Before(j))]
					if g.rows == 0 || e.Line < g.first.Line {
						g.first = e
					}
					g.rows, g.plays, g.expected = g.rows+1, g.plays+play, g.expected+t.chanceOf(e)
				}
				ahead += play - t.chanceOf(e)
			}
			outcomes, successes = outcomes+indicator.Int(e.Observed), successes+indicator.Int(e.Success)
		}
	}
	for _, s := range splits {
		for i, g := range s.groups {
			if g.evidence() > math.Log(2*float64(len(splits)*len(s.groups))/refused) {
				return log.At(g.first).Errorf("the log contradicts --probability: of the %.0f rows %s, such as this one, %.0f have a contact, where about %.0f would. "+
					"Give each row's true chance, and have rows for people who were not contacted. A log whose contacts were not drawn at random cannot judge a list",
					g.rows, s.name(i), g.plays, g.expected)
			}
		}
	}
	return nil
}
