package table

import (
	"encoding/csv"
	"errors"
	"slices"
	"strings"
)

// hasBareQuote reports a quote inside a cell, as in 5'11", which needs the lenient reader.
// That is not the first choice, as it lets a quote that is never closed swallow later rows.
func hasBareQuote(text string, separator rune) bool {
	if !strings.Contains(text, `"`) {
		return false
	}
	r := newReader(text, separator, false)
	for {
		if _, err := r.Read(); err != nil {
			return errors.Is(err, csv.ErrBareQuote)
		}
	}
}

func spansLines(field string) bool { return strings.IndexByte(field, '\n') >= 0 }

// checkQuotes refuses a record that two stray quotes, such as ditto marks, have made of several
// rows. A cell may span lines, but then at most allowedRows of them look like a row by themselves.
func (t *Table) checkQuotes(r record, separator rune, allowedRows int) error {
	if !slices.ContainsFunc(r.fields, spansLines) {
		return nil
	}
	fields := slices.Clone(r.fields)
	idHoldsRows := false
	if place := t.places[0]; place < len(fields) && spansLines(fields[place]) {
		idHoldsRows = t.holdsRows(fields[place], separator)
		fields[place] = ""
	}

	if idHoldsRows || t.rowsAmong(fields, separator) > allowedRows {
		lastLine := r.line + strings.Count(strings.Join(r.fields, ""), "\n")
		return t.at(r.line).Errorf("a quote that opens here is closed only on line %d, and swallows the rows between; "+
			"remove both quotes", lastLine)
	}
	return nil
}

// separatorsOfARow is how many separators make an id of several lines suspect. One may be that of "Lee, Ann".
const separatorsOfARow = 2

// holdsRows reports whether an id of several lines is rather the end of one row and the start of
// another, which together have a row's separators. An id with a guard was written so on purpose.
func (t *Table) holdsRows(id string, separator rune) bool {
	if strings.HasPrefix(id, guard) && looksLikeRows(id) {
		return false
	}
	return strings.Count(id, string(separator)) >= min(separatorsOfARow, len(t.Header)-1)
}

// rowsAmong counts the lines of a record that look like a row by themselves.
func (t *Table) rowsAmong(fields []string, separator rune) int {
	rows := 0
	for line := range strings.SplitSeq(strings.Join(fields, string(separator)), "\n") {
		cells := strings.Split(line, string(separator))
		values := t.countValues(cells)
		if values >= valuesOfARow || values == 1 && len(cells) == len(t.Header) {
			rows++
		}
	}
	return rows
}
