package table

import (
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"

	"cobrah/internal/files"
)

// separators are those that are tried, the likeliest first.
const separators = ",;\t| "

// shortestRow is the bytes of a row such as "a,1,0,1" with its line end. It keeps a file of
// empty lines from being expected to have a row for each.
const shortestRow = 8

func newReader(text string, separator rune, lazyQuotes bool) *csv.Reader {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma = separator
	r.LazyQuotes = lazyQuotes
	r.TrimLeadingSpace = separator != '\t' // which would swallow empty cells
	r.FieldsPerRecord = -1                 // any number
	r.ReuseRecord = true
	return r
}

// readDelimited reads text that a separator splits into cells.
func (t *Table) readDelimited(data []byte, layout Layout) error {
	text, note, err := files.Decode(t.Path, data, layout.Encoding)
	if err != nil {
		return err
	}
	if note != "" {
		t.Notes = append(t.Notes, note)
	}

	h, separator, headerEnd := findSeparator(text, layout)
	t.separator = separator
	if err := t.setHeader(h, layout); err != nil {
		return err
	}
	if err := t.checkQuotes(h.record, separator, 0); err != nil {
		return err
	}

	linesAbove := strings.Count(text[:headerEnd], "\n")
	body := text[headerEnd:]
	t.Expected = min(strings.Count(body, "\n"), len(body)/shortestRow) + 1
	return t.readRows(newReader(body, separator, hasBareQuote(body, separator)), linesAbove)
}

// findSeparator returns the separator that gives the best header, that header, and the offset of its end.
func findSeparator(text string, layout Layout) (best header, separator rune, end int64) {
	for _, candidate := range separators {
		rows, ends := firstRows(newReader(text, candidate, true))
		h := findHeader(rows, layout)
		// Spaces split titles too, so they count only where they give a header of several columns.
		if candidate == ' ' && (!h.complete() || len(layout.Required) <= 1) {
			continue
		}
		if h.beats(best) {
			best = h
			separator = candidate
			end = ends[len(h.above)]
		}
	}
	return best, separator, end
}

// firstRows returns the rows that may hold the header, and where each ends.
func firstRows(r *csv.Reader) (rows []record, ends []int64) {
	for range headerSearch {
		fields, err := r.Read()
		if err != nil {
			break
		}
		line, _ := r.FieldPos(0)
		rows = append(rows, record{line: line, fields: slices.Clone(fields)})
		ends = append(ends, r.InputOffset())
	}
	return rows, ends
}

func (t *Table) readRows(r *csv.Reader, linesAbove int) error {
	for {
		fields, err := r.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if e, ok := errors.AsType[*csv.ParseError](err); ok {
			return t.at(linesAbove+e.StartLine).Errorf("a quote that opens here is not properly closed by line %d; "+
				"remove it, or double a quote inside a quoted cell", linesAbove+e.Line)
		}
		if err != nil {
			return err
		}

		line, _ := r.FieldPos(0)
		row := record{line: linesAbove + line, fields: fields}
		if r.LazyQuotes && slices.ContainsFunc(fields, spansLines) {
			return t.at(row.line).Errorf("a quote that opens here is not closed on its line; remove it")
		}
		if err := t.checkQuotes(row, r.Comma, 1); err != nil {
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
