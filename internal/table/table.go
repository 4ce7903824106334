// Package table reads delimited text and xlsx files as people save them. A file
// gives what its clean form would, or an error with the line and the cause.
package table

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"cobrah/internal/fault"
	"cobrah/internal/limit"
	"cobrah/internal/textfile"
)

// Layout names the columns to read. They are numbered from 0 in this order,
// whatever their order in the file. Others are ignored.
type Layout struct {
	Required, Optional []string
	// Series, such as "to_", adds the columns to_1, to_2 and so on, as far as the file has them.
	Series   string
	Encoding string // the code page of text that is not Unicode, if known
	Hint     string // added to the complaint about a missing column
}

// Table is the wanted columns of a file.
type Table struct {
	Path  string
	Notes []string // guesses that the user should hear of

	names   []string
	places  []int // of each wanted column in the file, or −1
	header  []string
	lines   []int
	cells   []string // row after row
	decimal decimalMark
}

// headerSearch is how many rows of titles may stand above the header.
const headerSearch = 100

// record is a row of a file.
type record struct {
	line   int
	fields []string
}

// Read reads the file at path.
func Read(path string, layout Layout) (*Table, error) {
	data, err := textfile.Read(path, limit.TableBytes)
	if err != nil {
		return nil, err
	}
	return parse(path, data, layout)
}

func parse(path string, data []byte, layout Layout) (t *Table, err error) {
	t = &Table{Path: path}
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		err = t.readWorkbook(data, layout)
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		err = t.at(0).Errorf("this is an old or encrypted Excel file; save it as .xlsx or .csv")
	case bytes.HasPrefix(data, []byte("\x1f\x8b")):
		err = t.at(0).Errorf("this file is compressed; unpack it first")
	default:
		err = t.readDelimited(data, layout)
	}
	return t, err
}

// Len returns the number of rows.
func (t *Table) Len() int { return len(t.lines) }

// Columns returns the number of wanted columns, those of the series included.
func (t *Table) Columns() int { return len(t.names) }

// Has reports whether the file has a column.
func (t *Table) Has(column int) bool { return t.places[column] >= 0 }

// At returns the place of a row.
func (t *Table) At(row int) fault.Place { return t.at(t.lines[row]) }

func (t *Table) at(line int) fault.Place { return fault.Place{File: t.Path, Line: line} }

// Text returns a cell without surrounding space.
func (t *Table) Text(row, column int) string { return t.cells[row*len(t.names)+column] }

// heading is the form in which column names are compared.
func heading(name string) string {
	return strings.Join(strings.FieldsFunc(strings.ToLower(norm.NFKC.String(name)), func(r rune) bool {
		return isBlank(r) || strings.ContainsRune("_-#", r)
	}), "")
}

func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' }

func trim(field string) string { return strings.TrimFunc(field, isBlank) }

// headerCandidate keeps, of the rows offered, the first with the most required columns.
type headerCandidate struct {
	record
	missing []string
}

// offer reports whether r became the candidate.
func (c *headerCandidate) offer(r record, layout Layout) bool {
	var missing []string
	for _, name := range layout.Required {
		if !slices.ContainsFunc(r.fields, func(field string) bool { return heading(field) == heading(name) }) {
			missing = append(missing, name)
		}
	}
	better := c.fields == nil || len(missing) < len(c.missing) ||
		len(missing) == len(c.missing) && len(missing) > 0 && len(r.fields) > len(c.fields)
	if better {
		c.record, c.missing = record{r.line, slices.Clone(r.fields)}, missing
	}
	return better
}

func (c *headerCandidate) whole() bool { return c.fields != nil && len(c.missing) == 0 }

func (t *Table) setHeader(c headerCandidate, layout Layout) error {
	if c.fields == nil {
		return t.at(0).Errorf("the file is empty")
	}
	if !c.whole() {
		return t.at(c.line).Errorf("the header has no column named %s; it has %.200s%s",
			strings.Join(c.missing, ", "), strings.Join(c.fields, ", "), layout.Hint)
	}
	t.header, t.places, t.lines, t.cells = c.fields, nil, nil, nil
	t.names = slices.Concat(layout.Required, layout.Optional)
	places := map[string][]int{}
	for i, field := range c.fields {
		places[heading(field)] = append(places[heading(field)], i)
	}
	for n, absent := 1, 0; layout.Series != "" && n < len(c.fields)+2; n++ {
		switch name := fmt.Sprint(layout.Series, n); {
		case places[heading(name)] == nil:
			absent = cmp.Or(absent, n)
		case absent > 0:
			return t.at(c.line).Errorf("the header has %s but no %s%d", name, layout.Series, absent)
		default:
			t.names = append(t.names, name)
		}
	}
	for _, name := range t.names {
		own := places[heading(name)]
		if len(own) > 1 {
			return t.at(c.line).Errorf("columns %d and %d are both named %s; rename one", own[0]+1, own[1]+1, name)
		}
		t.places = append(t.places, append(own, -1)[0])
	}
	return nil
}

// add takes in a row under the header, unless it is empty or the header again.
func (t *Table) add(r record) error {
	fields := r.fields
	for len(fields) > 0 && trim(fields[len(fields)-1]) == "" {
		fields = fields[:len(fields)-1]
	}
	if len(fields) == 0 || slices.Equal(r.fields, t.header) {
		return nil
	}
	if len(fields) > len(t.header) {
		return t.at(r.line).Errorf("the row has %d cells and the header %d; quote any cell that holds the separator", len(fields), len(t.header))
	}
	t.lines = append(t.lines, r.line)
	for _, place := range t.places {
		if place >= 0 && place < len(fields) {
			t.cells = append(t.cells, trim(fields[place]))
		} else {
			t.cells = append(t.cells, "")
		}
	}
	return nil
}
