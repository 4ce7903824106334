package table

import (
	"errors"
	"slices"
	"strings"

	"cobrah/internal/table/xlsx"
)

// readWorkbook reads the one sheet that has the header.
func (t *Table) readWorkbook(data []byte, layout Layout) error {
	book, err := xlsx.Open(data)
	if err != nil {
		return t.at(0).Errorf("%w", err)
	}

	var best header
	var sheet string    // that has it
	var filled []string // the sheets that have rows
	for _, name := range book.Sheets() {
		rows, err := t.firstRowsOf(book, name)
		if err != nil {
			return err
		}
		h := findHeader(rows, layout)
		if h.complete() && best.complete() {
			return t.at(0).Errorf("sheets %q and %q both have the columns; keep one", sheet, name)
		}
		if h.beats(best) {
			best = h
			sheet = name
		}
		if len(rows) > 0 {
			filled = append(filled, name)
		}
	}
	if err := t.setHeader(best, layout); err != nil {
		return err
	}

	others := slices.DeleteFunc(filled, func(name string) bool { return name == sheet })
	if len(others) > 0 {
		t.Notef("%s: only sheet %q has the columns, so %q are not read", t.Path, sheet, others)
	}
	return t.readSheet(book, sheet, best.line)
}

// errEnough stops the reading of a sheet.
var errEnough = errors.New("enough rows")

func (t *Table) firstRowsOf(book *xlsx.Book, sheet string) (rows []record, err error) {
	_, err = book.Rows(sheet, func(row *xlsx.Row) error {
		rows = append(rows, record{line: row.Number, fields: slices.Clone(row.Cells)})
		if len(rows) == headerSearch {
			return errEnough
		}
		return nil
	})
	if errors.Is(err, errEnough) {
		return rows, nil
	}
	return rows, t.blame(err)
}

// blame puts the file and the row on a fault in a sheet's XML.
func (t *Table) blame(err error) error {
	if damage, ok := errors.AsType[*xlsx.Damage](err); ok {
		return t.at(damage.Row).Errorf("%w", damage)
	}
	return err
}

func (t *Table) readSheet(book *xlsx.Book, sheet string, headerLine int) error {
	t.labels = map[int]string{}
	var hidden []int
	merges, err := book.Rows(sheet, func(row *xlsx.Row) error {
		if row.Number <= headerLine {
			return nil
		}
		for _, flaw := range row.Flaws {
			if slices.Contains(t.places, flaw.Column) {
				return t.at(row.Number).Errorf("cell %s %s", flaw.Cell, flaw.Complaint)
			}
		}
		if row.Hidden {
			hidden = append(hidden, row.Number)
		}
		// Cells cannot slip from under their names here, so any beyond the header are the user's notes.
		width := min(len(row.Cells), len(t.Header))
		if strings.TrimSpace(strings.Join(row.Cells[width:], "")) != "" {
			t.unheadedLine = row.Number
		}
		return t.add(record{line: row.Number, fields: row.Cells[:width], labels: row.Labels})
	})
	if err != nil {
		return t.blame(err)
	}

	for _, m := range merges {
		wanted := slices.ContainsFunc(t.places, func(place int) bool { return m.Left <= place && place <= m.Right })
		if wanted && m.Bottom > headerLine {
			return t.at(m.Top).Errorf("cells %s are merged, so all but the first are empty; unmerge and fill them", m.Range)
		}
	}
	if len(hidden) > 0 {
		t.Notef("%s: rows that are hidden or filtered out are read like the others (%d, from this one)",
			t.at(hidden[0]), len(hidden))
	}
	return nil
}
