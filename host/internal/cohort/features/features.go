// Package features turns named columns of a log or a roster into the numbers that a policy is told.
//
// A column that stays the same for each person is a feature, and one that changes is context. A number or a
// date stays one column, and a category or a set becomes a column of 0 and 1 for each of its values.
package features

import (
	"fmt"
	"slices"
	"strings"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/table"
	"cobrah/internal/wording"
)

// Columns is named numbers, as the protocol has them.
type Columns map[string][]float64

// Set is the columns that the user has named. Its zero value has none.
type Set struct {
	log     *history.Log
	columns []*feature
}

// feature is a column that the user has named.
type feature struct {
	*history.Column
	coding
	timing timing
	// blanks counts the people without a value or, for context, the rows.
	blanks int
}

// New reads the further columns with these names, and refuses any that must not be a feature.
// What it made of them goes to the log's notes.
func New(log *history.Log, names []string) (Set, error) {
	s := Set{log: log}
	seen := map[*history.Column]bool{}
	for _, name := range names {
		source := log.Column(strings.TrimSpace(name))
		if seen[source] {
			continue
		}
		seen[source] = true
		c, err := newFeature(log, source)
		if err != nil {
			return Set{}, err
		}
		s.columns = append(s.columns, c)
		log.Notef("--features: %s is %s", c.Name, c.describe())
	}
	return s, nil
}

func newFeature(log *history.Log, source *history.Column) (*feature, error) {
	if err := checkName(log, source); err != nil {
		return nil, err
	}
	c := &feature{Column: source, timing: timingOf(log, source)}
	counts := c.countValues(log)
	c.blanks = counts[history.Blank]
	if err := checkNotAnID(log, c, counts); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(counts[history.Blank+1:], func(count int) bool { return count > 0 }) {
		return nil, log.FileOf(source).Errorf("--features: %s is blank for everyone", c.Name)
	}
	c.coding = newCoding(source, counts)
	warnOfOutliers(log, c, counts)
	warnOfKind(log, c, counts)
	return c, checkNotTheOutcome(log, c)
}

// countValues returns how many people have each value or, for context, how many rows.
func (c *feature) countValues(log *history.Log) []int {
	counts := make([]int, len(c.Texts))
	for i := range log.People {
		p := &log.People[i]
		if c.timing == fixed {
			counts[c.Now(p)]++
			continue
		}
		for _, e := range p.Events {
			counts[c.InRow(e)]++
		}
		if next := c.Next(p); next != history.Blank {
			counts[next]++
		}
	}
	return counts
}

func (c *feature) describe() string {
	text := "a " + string(c.Kind)
	switch {
	case c.Unit != "" && c.Unit != "%":
		text += " (in " + c.Unit + ")"
	case c.pooled > 0:
		text += fmt.Sprintf(" (its %d commonest values, and the other %d as one)", mostLevels-1, c.pooled)
	case c.hasLevels():
		text += " (" + wording.Quoted(c.levels) + ")"
	}
	switch c.timing {
	case fixed:
		text += ", fixed for each person"
	case byPerson:
		text += " that changes over time, and so is context"
	case byPeriod:
		text += " that changes over time and is the same for everyone, and so is context"
	}
	if c.blanks == 0 {
		return text
	}

	standIn := "get the mean and are marked as blank"
	if c.hasLevels() {
		standIn = "count as a value of their own"
	}
	switch c.timing {
	case byPerson:
		standIn = "get the person's last value, or before any " + standIn
	case byPeriod:
		standIn = "get their period's value, or without one " + standIn
	}
	return fmt.Sprintf("%s. Its blanks (%d) %s", text, c.blanks, standIn)
}

// Has reports whether the user has named a column.
func (s Set) Has(name string) bool {
	return slices.ContainsFunc(s.columns, func(c *feature) bool { return table.SameName(c.Name, name) })
}

// IsFixed reports whether a column is a feature that never changes for any one person.
func (s Set) IsFixed(column *history.Column) bool {
	return slices.ContainsFunc(s.columns, func(c *feature) bool { return c.Column == column && c.timing == fixed })
}

// Features returns the fixed columns, with a value for each of the people.
func (s Set) Features(people []*history.Person) Columns {
	columns := Columns{}
	values := make([]history.Value, len(people))
	for _, c := range s.columns {
		if c.timing != fixed {
			continue
		}
		for i, p := range people {
			values[i] = c.Now(p)
		}
		var mean runningMean
		mean.add(&c.coding, values)
		c.encode(columns, values, mean.value, c.blanks > 0)
	}
	return columns
}
