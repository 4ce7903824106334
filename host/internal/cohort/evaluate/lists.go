package evaluate

import (
	"math"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/numeric"
)

// Effect is what a contact did, among the people on some lists. Each is taken to be drawn for the kind of contact
// that their list names.
type Effect struct {
	Estimate
	// IfReached is the effect of a contact on those who got one by the draw, where not all who were drawn got one.
	IfReached Interval
	// Lead is the difference, less that of the same kinds of contact for everyone.
	Lead Interval
	// MeanCost is the mean cost of the contacts that the estimate is about.
	MeanCost float64
	// Spent is what the lists' contacts cost, and Budget is what the lists together could have cost.
	Spent, Budget int
	// Impossible counts the contacts whose propensity in their row was 0, and which so are left out.
	Impossible int

	// byDivision has the estimate under each of the trial's divisions into units.
	byDivision []Estimate
	// reach is what the draw added to the share of rows with a contact.
	reach float64
	// swapsKinds says that the draw also changed who got other kinds of contact than the list's.
	swapsKinds bool
}

// PerCost returns what the contacts added for each unit of their cost, and the half-width of its interval.
func (e Effect) PerCost() (difference, halfWidth float64) {
	return e.Difference / e.MeanCost, e.HalfWidth / e.MeanCost
}

// lists gathers the rows of people who were listed.
type lists struct {
	trial  *Trial
	window window
	// These contrast the rows that were drawn for a contact with those that were not, under each division into units.
	// Where a draw may differ from what was played, the last two have for their outcome whether the row got the
	// list's kind of contact, and whether it got another.
	outcomes, contacts, otherContacts []*contrast

	listed            []int // by action, the contacts that the log can judge
	impossible, spent int   // as in [Effect]
}

func (t *Trial) newLists(w window) *lists {
	contrasts := func(amounts bool) (all []*contrast) {
		for _, d := range t.divisions {
			all = append(all, newContrast(d.units, amounts))
		}
		return all
	}
	isCount := w.rounds() > 1 && !t.log.Once
	l := &lists{
		trial:    t,
		window:   w,
		outcomes: contrasts(t.log.HasAmounts || isCount),
		listed:   make([]int, 1+t.log.Kinds.Count()),
	}
	if t.draws != nil && w == t.window {
		l.contacts = contrasts(false)
		l.otherContacts = contrasts(false)
	}
	return l
}

// add takes in that an eligible person was on a round's list, for a kind of contact. Their row shows what that
// contact does if it drew that kind, and what no contact does if it drew none. Any other kind shows neither.
func (l *lists) add(p *history.Person, round, action int) {
	t := l.trial
	i, _ := p.Find(round)
	played := int(p.Events[i].Action)
	e := t.asDrawn(p.Events[i])
	l.spent += t.log.Kinds.Cost(action)
	if t.propensity(e, action) == 0 {
		l.impossible++
		return
	}
	l.listed[action]++
	outcome, known := t.outcomeOver(l.window, p, i)
	if !known || e.Played() && int(e.Action) != action {
		return
	}

	person := t.numbers[p]
	for d, division := range t.divisions {
		row := observation{
			unit:       division.unitOf(person, e),
			played:     e.Played(),
			propensity: t.propensity(e, int(e.Action)),
		}
		if l.contacts != nil {
			row.outcome = numeric.Indicator(played == action)
			l.contacts[d].add(row)
			row.outcome = numeric.Indicator(played != action && played != history.Rest)
			l.otherContacts[d].add(row)
		}
		row.outcome = outcome
		row.control = float64(l.window.rounds()) * t.control(person, i)
		l.outcomes[d].add(row)
	}
}

// mostSwapped is how far a draw may move the share of rows with other kinds of contact, for each contact of the list's
// kind that it adds. It is chosen: the effect if reached is then wrong by at most a fiftieth of another kind's effect.
const mostSwapped = 0.02

func (l *lists) effect() Effect {
	t := l.trial
	e := Effect{Spent: l.spent, Impossible: l.impossible, IfReached: unknown, Lead: unknown}
	for _, c := range l.outcomes {
		e.byDivision = append(e.byDivision, c.estimate())
	}
	e.Estimate = e.byDivision[0]
	e.Interval = t.widest(func(d int) Interval { return e.byDivision[d].Interval })

	contacts, cost := 0, 0
	for action, listed := range l.listed {
		contacts += listed
		cost += listed * t.log.Kinds.Cost(action)
	}
	e.MeanCost = float64(cost) / float64(contacts)

	if l.contacts != nil {
		e.reach = l.reach(0).Difference
		e.swapsKinds = math.Abs(l.otherContacts[0].estimate().Difference) > mostSwapped*math.Abs(e.reach)
		if !e.swapsKinds {
			e.IfReached = t.widest(func(d int) Interval { return ifReached(e.byDivision[d], l.reach(d)) })
		}
	}
	if t.ofEveryone != nil && l.window == t.window {
		e.Lead = t.widest(func(d int) Interval { return l.lead(e.byDivision[d], d, contacts) })
	}
	return e
}

// reach estimates what the draw adds to the share of rows with a contact. If every row went as drawn, that is exactly 1.
func (l *lists) reach(division int) Estimate {
	reach := l.contacts[division].estimate()
	if l.contacts[division].isConstant() {
		reach.HalfWidth = 0
	}
	return reach
}

// lead takes off an estimate the effect of each kind of contact on everyone, times its share of the lists' contacts.
func (l *lists) lead(own Estimate, division, contacts int) Interval {
	coefficients, contrasts := []float64{1}, []Estimate{own}
	for action, listed := range l.listed {
		if listed > 0 {
			coefficients = append(coefficients, -float64(listed)/float64(contacts))
			contrasts = append(contrasts, l.trial.ofEveryone[action-1].byDivision[division])
		}
	}
	return combine(coefficients, contrasts)
}

// widest returns an interval under the first division into units, widened to that under any other.
// There is no half-width if people were drawn in groups that nobody has named.
func (t *Trial) widest(under func(division int) Interval) Interval {
	interval := under(0)
	for d := 1; d < len(t.divisions); d++ {
		if floor := under(d).HalfWidth; floor > interval.HalfWidth {
			interval.HalfWidth = floor
		}
	}
	if t.sharing && t.clusters == nil {
		interval.HalfWidth = math.NaN()
	}
	return interval
}
