// Package table reads delimited text and xlsx files as people save them. A file
// gives what its clean form would, or an error with the line and the cause.
package table

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"cobrah/internal/fault"
)

// Layout names the columns to read. They are numbered from 0 in this order,
// whatever their order in the file.
type Layout struct {
	Required, Optional []string
	// Named is optional columns that the user has named, so that no other is taken for a misspelling of one.
	Named []string
	// Series, such as "to_", adds the columns to_1, to_2 and so on, as far as the file has them.
	Series string
	// Aliases gives a column a second name, which counts if no column has its own.
	Aliases map[string]string
	// Others adds all of the file's other columns, which are else ignored.
	Others bool
	// Skip, if set, is asked of each row's first wanted cell, and leaves out the rows for which it reports true.
	Skip     func(first string, line int) bool
	Encoding string // the code page of text that is not Unicode, if known
	// Hint gives what to add to the complaint about a header that lacks a column.
	Hint func(header []string) string
}

// Table is the wanted columns of a file.
type Table struct {
	Remarks
	Path     string
	Header   []string // as the file has it
	Misspelt []string // the columns that are not read, and seem meant to be
	Workbook bool
	From1904 bool // the workbook's numbers for days count from 1904, and not from 1900
	// Void is the lines of rows that are empty in all wanted columns, or repeat the header.
	Void []int
	// Expected is about how many rows a scan will visit.
	Expected int

	names   []string       // of the wanted columns
	places  []int          // of each wanted column in the file, or absent
	lines   []int          // of each row
	cells   []string       // row after row
	labels  map[int]string // by a cell's place in cells: what a workbook shows of it, if that is more than its value
	fields  []string       // all cells of the row that a scan is visiting
	decimal decimalMark
	visit   func(*Table) error
	skip    func(first string, line int) bool

	lacking     int // how many required columns the header lacks
	linesBefore int // those of the earlier files of a folder
	lastLine    int

	separator    rune // of a text file's cells
	unheadedLine int  // of a workbook's row with a cell under no heading, or 0
	hasFormulas  bool // in the rows of a workbook
}

// record is a row of a file.
type record struct {
	line   int
	fields []string
	labels map[int]string // see [xlsx.Row]
}

// Read reads the file at path, or standard input for "-".
func Read(path string, layout Layout) (*Table, error) { return Scan(path, layout, nil) }

// Scan is Read for a large file. It keeps no row, and calls visit with each as row 0.
func Scan(path string, layout Layout, visit func(*Table) error) (*Table, error) {
	t := &Table{Path: Name(path), visit: visit, skip: layout.Skip}
	data, err := load(path)
	if err != nil {
		return nil, err
	}
	return t, t.parse(data, layout)
}

func (t *Table) parse(data []byte, layout Layout) error {
	t.Workbook = bytes.HasPrefix(data, []byte(zipStart))
	if t.Workbook {
		return t.readWorkbook(data, layout)
	}
	if err := t.refuseForeign(data); err != nil {
		return err
	}
	return t.readDelimited(data, layout)
}

// Len returns the number of rows.
func (t *Table) Len() int { return len(t.lines) }

// Columns returns the number of wanted columns, those of the series and the others included.
func (t *Table) Columns() int { return len(t.names) }

// Column returns a column's name.
func (t *Table) Column(column int) string { return t.names[column] }

// Has reports whether the file has a column.
func (t *Table) Has(column int) bool { return t.places[column] != absent }

// At returns the place of a row.
func (t *Table) At(row int) fault.Place { return t.at(t.lines[row]) }

// Line returns a row's line as its [Source] numbers it.
func (t *Table) Line(row int) int32 { return int32(t.linesBefore + t.lines[row]) }

func (t *Table) at(line int) fault.Place { return fault.Place{File: t.Path, Line: line} }

// Text returns a cell without surrounding space.
func (t *Table) Text(row, column int) string { return t.cells[row*len(t.names)+column] }

// Shown returns a cell as a workbook shows it, if its style puts words or signs around its value.
// Else it is [Table.Text].
func (t *Table) Shown(row, column int) string {
	if label, labelled := t.labels[row*len(t.names)+column]; labelled {
		return label
	}
	return t.Text(row, column)
}

// Unread returns, during a scan, the row's cell at a place of the header, and whether that column is not a wanted one.
func (t *Table) Unread(place int) (text string, unread bool) {
	return cellAt(t.fields, place), !slices.Contains(t.places, place)
}

func isBlank(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' }

func trim(field string) string { return strings.TrimFunc(field, isBlank) }

// cellAt returns the cell at a place in a row, which may end before it.
func cellAt(fields []string, place int) string {
	if place == absent || place >= len(fields) {
		return ""
	}
	return trim(fields[place])
}

// add takes in a row under the header.
func (t *Table) add(r record) error {
	t.lastLine = r.line
	filled := slices.ContainsFunc(t.places, func(place int) bool { return cellAt(r.fields, place) != "" })
	if !filled || slices.Equal(r.fields, t.Header) {
		t.Void = append(t.Void, r.line)
		return nil
	}

	if t.skip != nil && t.skip(cellAt(r.fields, t.places[0]), r.line) {
		return nil
	}

	t.lines = append(t.lines, r.line)
	for _, place := range t.places {
		if label, has := r.labels[place]; has {
			t.labels[len(t.cells)] = label
		}
		t.cells = append(t.cells, cellAt(r.fields, place))
	}
	if t.visit == nil {
		return nil
	}

	t.fields = r.fields
	err := t.visit(t)
	t.fields = nil
	clear(t.labels)
	t.lines = t.lines[:0]
	t.cells = t.cells[:0]
	return err
}

// Remarks is what the user should hear about a file that could be read.
type Remarks struct {
	// Notes tell of choices that are most likely right.
	Notes []string
	// Warnings tell of things that may make a result wrong.
	Warnings []string
}

// Notef adds a note.
func (r *Remarks) Notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// Warnf adds a warning about a place.
func (r *Remarks) Warnf(at fault.Place, format string, args ...any) {
	r.Warnings = append(r.Warnings, at.String()+": "+fmt.Sprintf(format, args...))
}

// Include adds the remarks about another file.
func (r *Remarks) Include(other Remarks) {
	r.Notes = append(r.Notes, other.Notes...)
	r.Warnings = append(r.Warnings, other.Warnings...)
}

// All returns the notes and then the warnings.
func (r *Remarks) All() []string { return slices.Concat(r.Notes, r.Warnings) }
