package features

import (
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/wording"
)

// Contexts gives each round's context in turn. No value in it comes from a later round.
type Contexts struct {
	log     *history.Log
	people  []*history.Person
	columns []*contextColumn
}

type contextColumn struct {
	*feature
	ofPeriod []history.Value // by round, if it is the same for everyone
	latest   []history.Value // otherwise, by person
	mean     runningMean
}

// Contexts returns those of some people.
func (s Set) Contexts(people []*history.Person) *Contexts {
	contexts := &Contexts{log: s.log, people: people}
	for _, c := range s.columns {
		switch c.timing {
		case byPeriod:
			contexts.columns = append(contexts.columns, &contextColumn{feature: c, ofPeriod: periodValues(s.log, c.Column)})
		case byPerson:
			contexts.columns = append(contexts.columns, &contextColumn{feature: c, latest: make([]history.Value, len(people))})
		}
	}
	return contexts
}

// Of returns a round's context, or nil if there is none. It must be called for each round in order.
func (c *Contexts) Of(round int) Columns {
	if len(c.columns) == 0 {
		return nil
	}
	columns := Columns{}
	for _, column := range c.columns {
		values := c.valuesOf(column, round)
		column.mean.add(&column.coding, values)
		column.encode(columns, values, column.mean.value, column.blanks > 0)
	}
	return columns
}

func (c *Contexts) valuesOf(column *contextColumn, round int) []history.Value {
	isNext := round > c.log.Rounds
	if column.timing == byPeriod {
		if isNext && column.ofPeriod[round] == history.Blank {
			c.warnOfUnknown(column, "so the list is made as for an average period")
		}
		return column.ofPeriod[round : round+1]
	}

	unknown := 0
	for i, p := range c.people {
		value := history.Blank
		if isNext {
			value = column.Next(p)
		} else if event, found := p.Find(round); found {
			value = column.InRow(p.Events[event])
		}
		if value != history.Blank {
			column.latest[i] = value
		} else if p.In(round) && !p.Away {
			unknown++
		}
	}
	if isNext && unknown > 0 {
		c.warnOfUnknown(column, "for "+wording.People(unknown)+", so their last values stand in")
	}
	return column.latest
}

func (c *Contexts) warnOfUnknown(column *contextColumn, consequence string) {
	c.log.Warnf(fault.Place{File: c.log.Path},
		"%s changes over time and is not known for the list's period, %s. "+
			"Give it in rows for that period, with played and the outcome blank, or in a column of the --roster",
		column.Name, consequence)
}

// timing is how a column changes.
type timing int

const (
	fixed    timing = iota // never, for any one person
	byPerson               // over time, for each person in their own way
	byPeriod               // over time, for everyone alike
)

func timingOf(log *history.Log, c *history.Column) timing {
	if !c.InLog || !changes(log, c) {
		return fixed
	}
	if periodValues(log, c) != nil {
		return byPeriod
	}
	return byPerson
}

// changes reports whether anyone has two values. A blank that is filled in later counts as a change,
// since a policy must not learn a value before the log does.
func changes(log *history.Log, c *history.Column) bool {
	for i := range log.People {
		p := &log.People[i]
		if len(p.Events) == 0 {
			continue
		}
		first := c.At(p, int(p.Events[0].Round))
		differs := func(value history.Value) bool { return value != history.Blank && value != first }
		for _, e := range p.Events {
			if differs(c.InRow(e)) {
				return true
			}
		}
		if differs(c.Next(p)) {
			return true
		}
	}
	return false
}

// periodValues returns the one value of each round, the round after the log included, or nil if some round has two.
func periodValues(log *history.Log, c *history.Column) []history.Value {
	next := log.Rounds + 1
	values := make([]history.Value, next+1)
	agrees := func(round int, value history.Value) bool {
		if values[round] == history.Blank {
			values[round] = value
		}
		return value == history.Blank || value == values[round]
	}
	for i := range log.People {
		p := &log.People[i]
		for _, e := range p.Events {
			if !agrees(int(e.Round), c.InRow(e)) {
				return nil
			}
		}
		if !agrees(next, c.Next(p)) {
			return nil
		}
	}
	return values
}
