package logfile

import (
	"slices"
	"strings"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/table"
	"cobrah/internal/wording"
)

// DefaultColumns are the names that a log's columns have unless the user gives others.
var DefaultColumns = history.Columns{
	ID:        "id",
	Period:    "period",
	Played:    "played",
	Outcome:   "outcome",
	Available: "available",
	Joined:    "joined",
	Left:      "left",
}

// The columns, as the table numbers them.
const (
	idColumn = iota
	periodColumn
	playedColumn
	outcomeColumn
	firstProbabilityColumn // if there are any; the lists, available, the further columns and the year follow
)

// ParseColumns reads pairs such as id=person.
func ParseColumns(pairs []string) (history.Columns, error) {
	columns := DefaultColumns
	byRole := map[string]*string{
		"id":        &columns.ID,
		"period":    &columns.Period,
		"played":    &columns.Played,
		"outcome":   &columns.Outcome,
		"available": &columns.Available,
		"year":      &columns.Year,
		"joined":    &columns.Joined,
		"left":      &columns.Left,
	}
	for _, pair := range pairs {
		role, name, _ := strings.Cut(pair, "=")
		column, known := byRole[strings.TrimSpace(role)]
		if !known {
			roles := append(DefaultColumns.Names(), "available", "year", "joined", "left")
			return columns, fault.Inputf("--columns: %s", fault.Unknown("column", role, roles))
		}
		*column = strings.TrimSpace(name)
		if *column == "" {
			return columns, fault.Inputf("--columns: %q must be %s=NAME", pair, role)
		}
	}
	return columns, nil
}

// layoutOf requires each column that the user has named. In a folder, only one of the sheets need have those
// beyond the first four, as a programme's early records lack them.
func layoutOf(format Format, further []string, isFolder bool) table.Layout {
	layout := table.Layout{Required: format.Columns.Names(), Named: further, Encoding: format.Encoding, Hint: hint}
	if format.Columns.Year != "" {
		layout.Named = append(layout.Named, format.Columns.Year)
	}
	if isFolder {
		layout.Optional = format.neededColumns()
	} else {
		layout.Required = append(layout.Required, format.neededColumns()...)
		layout.Hint = format.hint
	}
	if !format.needsAvailable() {
		layout.Optional = append(layout.Optional, format.Columns.Available)
	}
	return layout
}

// neededColumns names those that a log must have beyond the first four, in the order of their numbers.
func (f Format) neededColumns() []string {
	names := slices.Clone(f.Probabilities)
	for _, list := range f.Lists {
		names = append(names, list.Name)
	}
	if f.needsAvailable() {
		names = append(names, f.Columns.Available)
	}
	return names
}

// needsAvailable reports whether the user has named the column available, and there is no roster that could have it.
func (f Format) needsAvailable() bool {
	return f.Columns.Available != DefaultColumns.Available && f.Roster == ""
}

// hint gives the remedy for a header that lacks any column that the format needs.
func (f Format) hint(header []string) string {
	for _, list := range f.Lists {
		if !table.HasName(header, list.Name) && table.HasName(header, f.Columns.Outcome) {
			return list.Flag + " takes one of the log's columns"
		}
	}
	if f.Probabilities == nil {
		return hint(header)
	}
	return hint(header) + "; --probability takes a number, or the column that has one for each row. " +
		"With --costs it also takes one of those for each kind, as text=0.15,call=COLUMN"
}

// checkSheets refuses a folder in which no sheet has a needed column, and notes the sheets that lack one.
func checkSheets(tables *table.Scanned, format Format) error {
	needed := format.neededColumns()
	for _, name := range needed {
		if tables.Tables != nil && !table.HasName(tables.Header, name) {
			return tables.AtLine(0).Errorf("no table has a column named %s; they have %.200s; %s",
				name, strings.Join(tables.Header, ", "), format.hint(tables.Header))
		}
	}

	var gaps []string
	for _, t := range tables.Tables {
		lacking := slices.DeleteFunc(slices.Clone(needed), func(name string) bool { return table.HasName(t.Header, name) })
		if len(lacking) > 0 {
			gaps = append(gaps, t.Path+" has no "+wording.Or(lacking))
		}
	}
	if gaps != nil {
		tables.Notef("a column that a table lacks is blank in its rows: %s", wording.List(gaps))
	}
	return nil
}

// hint gives the remedy for a header that lacks a column.
func hint(header []string) string {
	if looksWide(header) {
		return "this looks like a wide table, with a column for each period. " +
			"Reshape it to a row for each person and period, as pandas' melt or R's pivot_longer does"
	}
	return "name the columns with --columns id=..,period=..,played=..,outcome=.."
}

// looksWide reports whether at least three names of a header, and half of them, seem to be periods.
func looksWide(header []string) bool {
	periods := 0
	for _, name := range header {
		if calendar.NamesATime(name) || isNumbered(name, header) {
			periods++
		}
	}
	return periods >= 3 && 2*periods >= len(header)
}

// isNumbered reports whether a name differs from another of the header only in its digits.
func isNumbered(name string, header []string) bool {
	stem := func(name string) string {
		pieces := strings.FieldsFunc(name, func(r rune) bool { return r >= '0' && r <= '9' })
		return strings.Join(pieces, "#")
	}
	return slices.ContainsFunc(header, func(other string) bool { return other != name && stem(other) == stem(name) })
}
