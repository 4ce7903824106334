package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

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
