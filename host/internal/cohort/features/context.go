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
