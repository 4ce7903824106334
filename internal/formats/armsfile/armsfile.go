// Package armsfile reads and writes the table that describes a cohort of arms.
package armsfile

import (
	"slices"

	"cobrah/internal/fault"
	"cobrah/internal/limit"
	"cobrah/internal/table"
)

// Row is the numbers of a row.
type Row struct {
	D1, D2, Q1, Q2, K1, K2 float64
	Theta, B0, A0          float64 // hidden from policies
	ThetaBox, B0Box, A0Box Range
}

// Range is the closed interval from Min to Max.
type Range struct{ Min, Max float64 }

// Unit is the box that a file need not give.
var Unit = Range{0, 1}

// Cohort is the content of an arms file.
type Cohort struct {
	Path   string
	IDs    []string
	Arms   []Row
	Groups []int // each arm's, numbered from 0; nil without a group column
	// Notes is all that the user should hear of the file, and Remarks is the same by kind.
	Notes   []string
	Remarks table.Remarks
}

// The columns of numbers, in the order of fields.
var (
	dynamics = []string{"d1", "d2", "q1", "q2", "k1", "k2"}
	hidden   = []string{"theta", "b0", "a0"}
	boxes    = []string{"theta_min", "theta_max", "b0_min", "b0_max", "a0_min", "a0_max"}
	numbers  = slices.Concat(dynamics, hidden, boxes)
)

func (a *Row) fields() [15]*float64 {
	return [...]*float64{
		&a.D1, &a.D2, &a.Q1, &a.Q2, &a.K1, &a.K2, &a.Theta, &a.B0, &a.A0,
		&a.ThetaBox.Min, &a.ThetaBox.Max, &a.B0Box.Min, &a.B0Box.Max, &a.A0Box.Min, &a.A0Box.Max,
	}
}

// Read reads an arms file. Without withHidden, theta, b0 and a0 are ignored.
func Read(path, encoding string, withHidden bool) (*Cohort, error) {
	columns := slices.Concat([]string{"id"}, numbers, []string{"group"})
	required := 1 + len(dynamics)
	if withHidden {
		required += len(hidden)
	}
	t, err := table.Read(path, table.Layout{Required: columns[:required], Optional: columns[required:], Encoding: encoding})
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
	rows := make(map[string]int, t.Len())
	for row := range t.Len() {
		if c.IDs[row], err = t.ID(row, 0); err != nil {
			return nil, err
		}
		if first, ok := rows[c.IDs[row]]; ok {
			return nil, t.At(row).Errorf("id %q is also on line %d", c.IDs[row], t.At(first).Line)
		}
		rows[c.IDs[row]] = row
		arm := &c.Arms[row]
		arm.ThetaBox, arm.B0Box, arm.A0Box = Unit, Unit, Unit
		for i, field := range arm.fields() {
			if column := i + 1; column < required || i >= len(dynamics)+len(hidden) && !t.Missing(row, column) {
				if *field, err = t.Number(row, column); err != nil {
					return nil, err
				}
			}
		}
		if err := check(arm, withHidden, t, row); err != nil {
			return nil, err
		}
	}
	if group := len(columns) - 1; t.Has(group) {
		c.Groups = readGroups(t, group)
	}
	c.Remarks = t.Remarks
	c.Notes = t.All()
	return c, nil
}

func check(a *Row, withHidden bool, t *table.Table, row int) error {
	type rule struct {
		name   string
		value  float64
		within Range
		hint   string
	}
	unit, wide := Unit, Range{Min: -100, Max: 100}
	rules := []rule{
		{"d1", a.D1, unit, ""}, {"d2", a.D2, unit, ""},
		{"q1", a.Q1, wide, ""}, {"q2", a.Q2, wide, ""}, {"k1", a.K1, wide, ""}, {"k2", a.K2, wide, ""},
		{"theta_max", a.ThetaBox.Max, wide, ""}, {"theta_min", a.ThetaBox.Min, Range{Min: wide.Min, Max: a.ThetaBox.Max}, ""},
		{"b0_max", a.B0Box.Max, unit, ""}, {"b0_min", a.B0Box.Min, Range{Max: a.B0Box.Max}, ""},
		{"a0_max", a.A0Box.Max, unit, ""}, {"a0_min", a.A0Box.Min, Range{Max: a.A0Box.Max}, ""},
		{"theta", a.Theta, a.ThetaBox, "; the columns theta_min and theta_max set that range"},
		{"b0", a.B0, a.B0Box, ""}, {"a0", a.A0, a.A0Box, ""},
	}
	if !withHidden {
		rules = rules[:len(rules)-len(hidden)]
	}
	for _, r := range rules {
		if r.value < r.within.Min || r.value > r.within.Max {
			return t.At(row).Errorf("%s is %g; it must be from %g to %g%s", r.name, r.value, r.within.Min, r.within.Max, r.hint)
		}
	}
	return nil
}

// Known returns what a policy may be told of the arms: the parameters of the
// protocol's model "rogue".
func Known(arms []Row, steepness float64) map[string][]float64 {
	columns := map[string][]float64{"steepness": slices.Repeat([]float64{steepness}, len(arms))}
	for j, name := range numbers {
		if !slices.Contains(hidden, name) {
			columns[name] = make([]float64, len(arms))
			for i := range arms {
				columns[name][i] = *arms[i].fields()[j]
			}
		}
	}
	return columns
}
