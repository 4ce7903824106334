package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// headerSearch is how many rows of titles may stand above the header.
const headerSearch = 100

// absent is the place of a wanted column that the file lacks.
const absent = -1

// Heading is the form in which column names are compared: "Theta Min" and theta_min have one.
func Heading(name string) string {
	lower := strings.ToLower(norm.NFKC.String(name))
	words := strings.FieldsFunc(lower, func(r rune) bool {
		return isBlank(r) || strings.ContainsRune("_-#", r)
	})
	return strings.Join(words, "")
}

// SameName reports whether two names are those of one column.
func SameName(a, b string) bool { return Heading(a) == Heading(b) }

// HasName reports whether a header has a column.
func HasName(header []string, name string) bool {
	return slices.ContainsFunc(header, func(other string) bool { return SameName(other, name) })
}

// header is a row that may name the columns. Its zero value is no row.
type header struct {
	record
	missing []string // of the required columns
	above   []record
}

// findHeader returns the first of the rows with the most required columns.
func findHeader(rows []record, layout Layout) header {
	var best header
	for i, row := range rows {
		candidate := header{record: row, missing: missingFrom(row, layout), above: rows[:i]}
		if candidate.beats(best) {
			best = candidate
		}
	}
	return best
}

// missingFrom returns the required columns that a row does not name.
func missingFrom(row record, layout Layout) []string {
	headings := make([]string, len(row.fields))
	for i, field := range row.fields {
		headings[i] = Heading(field)
	}

	var missing []string
	for _, name := range layout.Required {
		alias := layout.Aliases[name]
		hasAlias := alias != "" && slices.Contains(headings, Heading(alias))
		if !hasAlias && !slices.Contains(headings, Heading(name)) {
			missing = append(missing, name)
		}
	}
	return missing
}

// beats reports whether h is likelier than other to be the header.
func (h header) beats(other header) bool {
	switch {
	case h.fields == nil:
		return false
	case other.fields == nil:
		return true
	case len(h.missing) != len(other.missing):
		return len(h.missing) < len(other.missing)
	}
	// Of two rows that both fall short, the wider is the better one to complain of.
	return len(h.missing) > 0 && len(h.fields) > len(other.fields)
}

// complete reports whether the row names all required columns.
func (h header) complete() bool { return h.fields != nil && len(h.missing) == 0 }

// setHeader finds the place of each wanted column.
func (t *Table) setHeader(h header, layout Layout) error {
	t.Header = h.fields
	t.lacking = len(h.missing)
	if h.fields == nil {
		t.lacking = len(layout.Required)
		return t.at(0).Errorf("the file is empty")
	}
	if !h.complete() {
		hint := ""
		if layout.Hint != nil {
			hint = "; " + layout.Hint(h.fields)
		}
		return t.at(h.line).Errorf("the header has no column named %s; it has %.200s%s",
			strings.Join(h.missing, ", "), strings.Join(h.fields, ", "), hint)
	}

	placesByHeading := map[string][]int{}
	for place, field := range h.fields {
		key := Heading(field)
		placesByHeading[key] = append(placesByHeading[key], place)
	}

	series, err := t.seriesNames(h, layout.Series, placesByHeading)
	if err != nil {
		return err
	}
	t.names = slices.Concat(layout.Required, layout.Optional, layout.Named, series)
	for _, name := range t.names {
		places := placesByHeading[Heading(name)]
		if alias, ok := layout.Aliases[name]; ok && places == nil {
			places = placesByHeading[Heading(alias)]
		}
		switch len(places) {
		case 0:
			t.places = append(t.places, absent)
		case 1:
			t.places = append(t.places, places[0])
		default:
			return t.at(h.line).Errorf("columns %d and %d are both named %s; rename one",
				places[0]+1, places[1]+1, name)
		}
	}

	t.warnOfMisspeltColumns(h.line, layout)
	if layout.Others {
		t.wantOtherColumns()
	}
	t.noteRowsAbove(h)
	return nil
}

// seriesNames returns the names prefix1, prefix2 and so on that the header has, and refuses a gap among them.
func (t *Table) seriesNames(h header, prefix string, placesByHeading map[string][]int) ([]string, error) {
	if prefix == "" {
		return nil, nil
	}
	var names []string
	for n := 1; n <= len(h.fields)+1; n++ {
		name := fmt.Sprint(prefix, n)
		if placesByHeading[Heading(name)] == nil {
			continue
		}
		if next := len(names) + 1; n != next {
			return nil, t.at(h.line).Errorf("the header has %s but no %s%d", name, prefix, next)
		}
		names = append(names, name)
	}
	return names, nil
}

func (t *Table) wantOtherColumns() {
	for place, name := range t.Header {
		if !slices.Contains(t.places, place) {
			t.names = append(t.names, name)
			t.places = append(t.places, place)
		}
	}
}

// valuesOfARow is how many values make a line look like a row. A title often has one, such as a date.
const valuesOfARow = 2

// noteRowsAbove tells of the first line above the header that looks like a row.
func (t *Table) noteRowsAbove(h header) {
	for _, row := range h.above {
		if t.countValues(row.fields) >= valuesOfARow {
			t.Notef("%s: this looks like a row, but all above the header on line %d is taken for a title; "+
				"if it is a row, move the header to the top", t.at(row.line), h.line)
			return
		}
	}
}

// countValues counts the wanted cells of a row that hold a number, a date, a yes or a no.
func (t *Table) countValues(fields []string) int {
	const spacesInADate = 2 // as in 6 January 2025
	count := 0
	for _, place := range t.places {
		text := cellAt(fields, place)
		_, isFlag := flags[strings.ToLower(text)]
		isNumberOrDate := strings.ContainsAny(text, "0123456789") && strings.Count(text, " ") <= spacesInADate
		if isFlag || isNumberOrDate {
			count++
		}
	}
	return count
}

// warnOfMisspeltColumns warns of each column that is not read, and whose name is one slip from a wanted one.
func (t *Table) warnOfMisspeltColumns(headerLine int, layout Layout) {
	for place, name := range t.Header {
		if slices.Contains(t.places, place) {
			continue
		}
		meant, present := t.meantBy(name, layout)
		if meant == "" {
			continue
		}

		t.Misspelt = append(t.Misspelt, name)
		remedy := "If it is meant for that, rename it"
		if present {
			remedy = "The file has that too; check that it is the right one of the two"
		}
		t.Warnf(t.at(headerLine), "the column %.40q is not read, and its name is one slip from %q. %s",
			trim(name), meant, remedy)
	}
}

// meantBy returns the wanted column that a name may be a slip for, or "", and whether the file has
// that column. One that the file lacks is the likelier.
func (t *Table) meantBy(name string, layout Layout) (meant string, present bool) {
	for column, wanted := range t.names {
		// A column that the user has named may well be in another file.
		if !t.Has(column) && !slices.Contains(layout.Named, wanted) && isSlipFor(name, wanted) {
			return wanted, false
		}
	}
	if layout.Series != "" {
		seriesLength := len(t.names) - len(layout.Required) - len(layout.Optional)
		next := fmt.Sprint(layout.Series, seriesLength+1)
		if isSlipFor(name, next) {
			return next, false
		}
	}
	for column, wanted := range t.names {
		// A numbered sibling, such as outcome2 beside outcome, is named so on purpose.
		sibling := withoutDigits(Heading(name)) == withoutDigits(Heading(wanted))
		if t.Has(column) && !sibling && isSlipFor(name, wanted) {
			return wanted, true
		}
	}
	return "", false
}

func withoutDigits(name string) string {
	return strings.Join(strings.FieldsFunc(name, unicode.IsDigit), "")
}

// isSlipFor is [IsSlipFor] for the names of columns.
func isSlipFor(name, wanted string) bool {
	return IsSlipFor([]rune(Heading(name)), []rune(Heading(wanted)))
}
