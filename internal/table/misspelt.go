package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// shortestMisspellable is the length of the shortest name that can be told to be misspelt. One slip
// in a name of two characters, such as id or d1, gives an ordinary name, such as pid or x1.
const shortestMisspellable = 3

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
	for _, wanted := range t.names {
		// A numbered sibling, such as outcome2 beside outcome, is named so on purpose.
		sibling := withoutDigits(heading(name)) == withoutDigits(heading(wanted))
		if !sibling && isSlipFor(name, wanted) {
			return wanted, true
		}
	}
	return "", false
}

func withoutDigits(name string) string {
	return strings.Join(strings.FieldsFunc(name, unicode.IsDigit), "")
}

// isSlipFor reports whether a name is the wanted one with a character added, dropped or changed,
// or with two neighbours swapped.
func isSlipFor(name, wanted string) bool {
	a := []rune(heading(name))
	b := []rune(heading(wanted))
	if len(b) < shortestMisspellable {
		return false
	}

	// What the two share at either end is no part of the slip.
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}

	swapped := len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
	return swapped || max(len(a), len(b)) == 1
}
