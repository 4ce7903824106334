// Package armsfile reads and writes the table that describes a cohort of the paper's arms, a row for each.
package armsfile

import (
	"slices"
	"strconv"

	"cobrah/internal/fault"
	"cobrah/internal/limit"
	"cobrah/internal/table"
)

// Row is one arm: its dynamics, its hidden level and first state, and the boxes in which policies are told that
// those hidden values lie.
type Row struct {
	D1, D2, Q1, Q2, K1, K2 float64
	Theta, B0, A0          float64 // hidden from policies
	ThetaBox, B0Box, A0Box Range
}

// Range is the closed interval from Min to Max.
type Range struct{ Min, Max float64 }

// Unit is the box of a hidden value whose file gives none.
var Unit = Range{0, 1}

// Cohort is the content of an arms file.
type Cohort struct {
	Path   string
	IDs    []string
	Arms   []Row
	Groups Groups // nil without a group column
	// Notes is all that the user should hear of the file, and Remarks is the same by kind.
	Notes   []string
	Remarks table.Remarks
}

// The columns of numbers, in the order of [Row.fields].
var (
	dynamics = []string{"d1", "d2", "q1", "q2", "k1", "k2"}
	hidden   = []string{"theta", "b0", "a0"}
	boxes    = []string{"theta_min", "theta_max", "b0_min", "b0_max", "a0_min", "a0_max"}
	numbers  = slices.Concat(dynamics, hidden, boxes)
)

// The columns that are read are the id, the numbers and the group.
const (
	idColumn          = 0
	firstNumberColumn = 1
)

// fields returns the row's numbers, in the order of their columns.
func (a *Row) fields() [15]*float64 {
	return [...]*float64{
		&a.D1, &a.D2, &a.Q1, &a.Q2, &a.K1, &a.K2,
		&a.Theta, &a.B0, &a.A0,
		&a.ThetaBox.Min, &a.ThetaBox.Max, &a.B0Box.Min, &a.B0Box.Max, &a.A0Box.Min, &a.A0Box.Max,
	}
}

// Read reads an arms file. Without withHidden, theta, b0 and a0 are ignored.
func Read(path, encoding string, withHidden bool) (*Cohort, error) {
	columns := slices.Concat([]string{"id"}, numbers, []string{"group"})
	required := firstNumberColumn + len(dynamics)
	if withHidden {
		required += len(hidden)
	}
	t, err := table.Read(path, table.Layout{
		Required: columns[:required],
		Optional: columns[required:],
		Encoding: encoding,
	})
	if err != nil {
		return nil, err
	}
	if t.Len() == 0 {
		return nil, fault.Place{File: t.Path}.Errorf("there are no rows under the header")
	}
	if t.Len() > limit.Arms {
		return nil, t.At(limit.Arms).Errorf("more arms than the limit of %d", limit.Arms)
	}

	c := &Cohort{Path: t.Path, IDs: make([]string, t.Len()), Arms: make([]Row, t.Len())}
	rowsByID := make(map[string]int, t.Len())
	for row := range t.Len() {
		id, err := t.ID(row, idColumn)
		if err != nil {
			return nil, err
		}
		if first, twice := rowsByID[id]; twice {
			return nil, t.At(row).Errorf("id %q is also on line %d", id, t.At(first).Line)
		}
		rowsByID[id] = row
		c.IDs[row] = id

		if err := c.Arms[row].read(t, row, withHidden); err != nil {
			return nil, err
		}
		if err := c.Arms[row].check(t.At(row), withHidden); err != nil {
			return nil, err
		}
	}

	if groupColumn := len(columns) - 1; t.Has(groupColumn) {
		rows := make([]int, t.Len())
		for row := range rows {
			rows[row] = row
		}
		c.Groups = ReadGroups(t, groupColumn, rows)
	}
	c.Remarks = t.Remarks
	c.Notes = t.All()
	return c, nil
}

// read fills an arm from a row. A box that is not given is [Unit].
func (a *Row) read(t *table.Table, row int, withHidden bool) error {
	*a = Row{ThetaBox: Unit, B0Box: Unit, A0Box: Unit}
	for i, field := range a.fields() {
		column := firstNumberColumn + i
		isBox := i >= len(dynamics)+len(hidden)
		isHidden := i >= len(dynamics) && !isBox
		if isHidden && !withHidden || isBox && t.Missing(row, column) {
			continue
		}
		value, err := t.Number(row, column)
		if err != nil {
			return err
		}
		*field = value
	}
	return nil
}

// logits is the range allowed for a number that adds to the logit of the mean. It is a chosen limit,
// past which a number is taken for a slip.
var logits = Range{Min: -100, Max: 100}

// check refuses the first number that is out of its range.
func (a *Row) check(at fault.Place, withHidden bool) error {
	rules := []struct {
		name   string
		value  float64
		within Range
	}{
		{"d1", a.D1, Unit},
		{"d2", a.D2, Unit},
		{"q1", a.Q1, logits},
		{"q2", a.Q2, logits},
		{"k1", a.K1, logits},
		{"k2", a.K2, logits},
		{"theta_max", a.ThetaBox.Max, logits},
		{"theta_min", a.ThetaBox.Min, Range{Min: logits.Min, Max: a.ThetaBox.Max}},
		{"b0_max", a.B0Box.Max, Unit},
		{"b0_min", a.B0Box.Min, Range{Min: 0, Max: a.B0Box.Max}},
		{"a0_max", a.A0Box.Max, Unit},
		{"a0_min", a.A0Box.Min, Range{Min: 0, Max: a.A0Box.Max}},
		{"theta", a.Theta, a.ThetaBox},
		{"b0", a.B0, a.B0Box},
		{"a0", a.A0, a.A0Box},
	}
	if !withHidden {
		rules = rules[:len(rules)-len(hidden)]
	}

	for _, r := range rules {
		if r.value >= r.within.Min && r.value <= r.within.Max {
			continue
		}
		hint := ""
		if r.name == "theta" {
			hint = "; the columns theta_min and theta_max set that range"
		}
		return at.Errorf("%s is %g; it must be from %g to %g%s", r.name, r.value, r.within.Min, r.within.Max, hint)
	}
	return nil
}

// Kind describes the table that [Cohort.Rows] fills.
var Kind = table.Kind{
	Name:     "an arms file",
	Columns:  slices.Concat([]string{"id"}, numbers),
	Required: firstNumberColumn + len(dynamics),
	Keys:     1,
}

// Rows spells the ids and arms so that Read gives them back exactly.
func (c *Cohort) Rows() (rows [][]string) {
	for i, id := range c.IDs {
		row := []string{id}
		for _, field := range c.Arms[i].fields() {
			value := *field + 0 // Adding 0 turns −0 into 0.
			row = append(row, strconv.FormatFloat(value, 'f', -1, 64))
		}
		rows = append(rows, row)
	}
	return rows
}
