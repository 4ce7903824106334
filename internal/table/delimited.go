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
