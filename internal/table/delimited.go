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
	var header headerCandidate
	var separator rune
	var end int64
	for _, candidate := range ",;\t|" {
		r := newReader(text, candidate, true)
		for range headerSearch {
			fields, err := r.Read()
			if err != nil || header.whole() {
				break
			}
			if line, _ := r.FieldPos(0); header.offer(record{line, fields}, layout) {
				separator, end = candidate, r.InputOffset()
			}
		}
	}
	// A quote inside a cell, as in 5'11", needs the lenient reader. It is not the
	// first choice, as it lets a quote that is never closed swallow later rows.
	for _, lazyQuotes := range []bool{false, true} {
		if err = t.setHeader(header, layout); err != nil {
			return err
		}
		err = t.readRows(newReader(text[end:], separator, lazyQuotes), strings.Count(text[:end], "\n"))
		if !errors.Is(err, csv.ErrBareQuote) {
			break
		}
	}
	return err
}

func (t *Table) readRows(r *csv.Reader, linesAbove int) error {
	for {
		fields, err := r.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if parseError, ok := errors.AsType[*csv.ParseError](err); ok {
			return t.at(linesAbove+parseError.StartLine).Errorf("%w", parseError.Err)
		} else if err != nil {
			return err
		}
		line, _ := r.FieldPos(0)
		if r.LazyQuotes && slices.ContainsFunc(fields, func(field string) bool { return strings.Contains(field, "\n") }) {
			return t.at(linesAbove + line).Errorf("a quote that opens here is not closed on its line")
		}
		if err := t.add(record{linesAbove + line, fields}); err != nil {
			return err
		}
	}
}

// formulaStarts are the characters with which a spreadsheet takes a cell for a formula.
const formulaStarts = "=+-@\t\r"

// Inert returns a name as a CSV cell that spreadsheets show as text. ID undoes it.
func Inert(name string) string {
	if rest := strings.TrimLeft(name, "' "); rest != "" && strings.IndexByte(formulaStarts, rest[0]) >= 0 {
		return "'" + name
	}
	return name
}
