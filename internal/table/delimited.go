package table

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"cobrah/internal/textfile"
)

func newReader(text string, separator rune, lazyQuotes bool) *csv.Reader {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.LazyQuotes, r.TrimLeadingSpace = separator, lazyQuotes, separator != '\t'
	r.FieldsPerRecord, r.ReuseRecord = -1, true
	return r
}

// readDelimited takes the separator that makes some row the header.
func (t *Table) readDelimited(data []byte, layout Layout) error {
	text, note, err := textfile.Decode(t.Path, data, layout.Encoding)
	if err != nil {
		return err
	}
	if note != "" {
		t.Notes = append(t.Notes, note)
	}
	var best header
	var separator rune
	var end int64
	for _, candidate := range ",;\t| " {
		rows, ends := firstRows(newReader(text, candidate, true))
		// Spaces split titles too, so they count only where they give a header of several columns.
		if own := findHeader(rows, layout); own.beats(best) && (candidate != ' ' || own.whole() && len(layout.Required) > 1) {
			best, separator, end = own, candidate, ends[len(own.above)]
		}
	}
	if err := t.setHeader(best, layout); err != nil {
		return err
	}
	linesAbove, body := strings.Count(text[:end], "\n"), text[end:]
	if err := t.checkQuotes(best.record, separator, 1); err != nil {
		return err
	}
	t.Expected = min(strings.Count(body, "\n"), len(body)/8) + 1
	return t.readRows(newReader(body, separator, hasBareQuote(body, separator)), linesAbove)
}

// firstRows returns the rows that may hold the header, and where each ends.
func firstRows(r *csv.Reader) (rows []record, ends []int64) {
	for range headerSearch {
		fields, err := r.Read()
		if err != nil {
			break
		}
		line, _ := r.FieldPos(0)
		rows, ends = append(rows, record{line, slices.Clone(fields)}), append(ends, r.InputOffset())
	}
	return rows, ends
}

// hasBareQuote reports a quote inside a cell, as in 5'11", which needs the lenient reader.
// That is not the first choice, as it lets a quote that is never closed swallow later rows.
func hasBareQuote(text string, separator rune) bool {
	if !strings.Contains(text, `"`) {
		return false
	}
	for r := newReader(text, separator, false); ; {
		if _, err := r.Read(); err != nil {
			return errors.Is(err, csv.ErrBareQuote)
		}
	}
}

func (t *Table) readRows(r *csv.Reader, linesAbove int) error {
	for {
		fields, err := r.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if e, ok := errors.AsType[*csv.ParseError](err); ok {
			return t.at(linesAbove+e.StartLine).Errorf("a quote that opens here is not properly closed by line %d; remove it, or double a quote inside a quoted cell", linesAbove+e.Line)
		} else if err != nil {
			return err
		}
		line, _ := r.FieldPos(0)
		row := record{linesAbove + line, fields}
		if r.LazyQuotes && slices.ContainsFunc(fields, spansLines) {
			return t.at(row.line).Errorf("a quote that opens here is not closed on its line; remove it")
		}
		if err := t.checkQuotes(row, r.Comma, 2); err != nil {
			return err
		}
		if err := t.checkWidth(row, r.Comma); err != nil {
			return err
		}
		if err := t.add(row); err != nil {
			return err
		}
	}
}

func spansLines(field string) bool { return strings.IndexByte(field, '\n') >= 0 }

// checkQuotes refuses a record that two stray quotes, such as ditto marks, have made of several
// rows. A cell may span lines, but then fewer than `most` of them look like a row by themselves.
func (t *Table) checkQuotes(r record, separator rune, most int) error {
	if !slices.ContainsFunc(r.fields, spansLines) {
		return nil
	}
	fields := slices.Clone(r.fields)
	idHoldsRows := false
	if place := t.places[0]; place < len(fields) && spansLines(fields[place]) {
		idHoldsRows = t.holdsRows(fields[place], separator)
		fields[place] = ""
	}

	if idHoldsRows || t.rowsAmong(fields, separator) >= most {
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
		values := t.values(cells)
		if values >= 2 || values == 1 && len(cells) == len(t.Header) {
			rows++
		}
	}
	return rows
}

// checkWidth refuses a row whose cells have slipped from under their names.
func (t *Table) checkWidth(r record, separator rune) error {
	width := len(r.fields)
	if width < len(t.Header) && slices.Contains(r.fields, string(separator)) {
		return t.at(r.line).Errorf("two stray quotes join cells of this row; remove them")
	}
	for width > 0 && trim(r.fields[width-1]) == "" {
		width--
	}
	if width <= len(t.Header) {
		return nil
	}
	remedy := "quote any cell that holds the separator"
	if width == len(t.Header)+1 {
		remedy += ", or if the first cell is R's row name, write the table with row.names = FALSE"
	}
	return t.at(r.line).Errorf("the row has %d cells and the header %d; %s", width, len(t.Header), remedy)
}
