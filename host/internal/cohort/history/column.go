package history

import (
	"cmp"
	"slices"

	"cobrah/internal/fault"
	"cobrah/internal/table"
)

// ByLine holds a value for each line of a file. It is only as long as the last that was set.
type ByLine[T any] []T

// At returns a line's value, which is zero unless it was set.
func (b ByLine[T]) At(line int32) (value T) {
	if int(line) < len(b) {
		return b[line]
	}
	return value
}

// Set sets a line's value.
func (b *ByLine[T]) Set(line int32, value T) {
	if lacking := int(line) + 1 - len(*b); lacking > 0 {
		*b = append(*b, make([]T, lacking)...)
	}
	(*b)[line] = value
}

// ColumnKind says what a further column's values are.
type ColumnKind string

// The kinds of column, as --features NAME:KIND names them.
const (
	Number   ColumnKind = "number"
	Category ColumnKind = "category"
	Date     ColumnKind = "date"
	Set      ColumnKind = "set" // several answers in a cell
)

// Column is a further column, such as age or village, of the log, the roster or both.
// Package column decides what its cells mean, once for all that use it.
type Column struct {
	Name            string
	Aliases         []string // the ways in which flags name it, such as zip:category
	InLog, InRoster bool
	Kind            ColumnKind
	KindGiven       bool   // by the user
	Unit            string // of a column of numbers, if its cells have one

	// These are by [Value]. Cells that mean the same have one value, whose text is their commonest spelling.
	Texts   []string
	Places  []fault.Place // where each value first stands
	Numbers []float64     // of a number, or of a date in days
	Answers [][]string    // of a set

	// Placeholders are the values of a category that stand where there is none, as "unassigned" does.
	Placeholders map[Value]bool

	OfLog, OfRoster ByLine[Value]
	// Pending has, by id, a value that the log gives a person after their last event, as in a row for a handover.
	Pending map[string]Value
}

// Value is a cell of a [Column], as its number among the column's Texts.
type Value int32

// Blank is the value of a cell that is empty or says NA, and of one that does not exist.
const Blank Value = 0

// Column returns the further column of that name, or nil if it was not read.
func (l *Log) Column(name string) *Column {
	isIt := func(other string) bool { return table.SameName(other, name) }
	for _, c := range l.Further {
		if isIt(c.Name) || slices.ContainsFunc(c.Aliases, isIt) {
			return c
		}
	}
	return nil
}

// FileOf returns the file that gives a column's present values.
func (l *Log) FileOf(c *Column) fault.Place {
	if c.InRoster {
		return fault.Place{File: l.Roster}
	}
	return l.File()
}

// InRow returns the value in an event's own row.
func (c *Column) InRow(e Event) Value { return c.OfLog.At(e.Line) }

// At returns a person's value in one of the log's rounds: that of their latest row up to then that has one,
// or else the roster's.
func (c *Column) At(p *Person, round int) Value {
	if value := c.latest(p, round); value != Blank {
		return value
	}
	return c.OfRoster.At(p.RosterLine)
}

// Next returns a person's value in the round after the log: that of their row for it,
// or else the roster's, or else one that is pending.
func (c *Column) Next(p *Person) Value {
	return cmp.Or(c.OfLog.At(p.NextLine), c.OfRoster.At(p.RosterLine), c.Pending[p.ID])
}

// Now is [Column.Next] or, failing that, the last value that the person had.
func (c *Column) Now(p *Person) Value {
	if value := c.Next(p); value != Blank || len(p.Events) == 0 {
		return value
	}
	return c.latest(p, int(p.Events[len(p.Events)-1].Round))
}

func (c *Column) latest(p *Person, round int) Value {
	if !c.InLog {
		return Blank
	}
	end, _ := p.Find(round + 1)
	for _, e := range slices.Backward(p.Events[:end]) {
		if value := c.InRow(e); value != Blank {
			return value
		}
	}
	return Blank
}
