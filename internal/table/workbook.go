package table

import (
	"errors"
	"fmt"
	"slices"

	"cobrah/internal/table/xlsx"
)

// readWorkbook reads the one sheet that has the header.
func (t *Table) readWorkbook(data []byte, layout Layout) error {
	book, err := xlsx.Open(data)
	if err != nil {
		return t.at(0).Errorf("%w", err)
	}
	var best header
	var sheet string
	var filled []string
	for _, name := range book.Sheets() {
		rows, err := t.firstRowsOf(book, name)
		if err != nil {
			return err
		}
		own := findHeader(rows, layout)
		if own.whole() && best.whole() {
			return t.at(0).Errorf("sheets %q and %q both have the columns; keep one", sheet, name)
		}
		if own.beats(best) {
			best, sheet = own, name
		}
		if len(rows) > 0 {
			filled = append(filled, name)
		}
	}
	if err := t.setHeader(best, layout); err != nil {
		return err
	}
	if others := slices.DeleteFunc(filled, func(name string) bool { return name == sheet }); len(others) > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("%s: only sheet %q has the columns, so %q are not read", t.Path, sheet, others))
	}
	return t.readSheet(book, sheet, best.line)
}

var errEnough = errors.New("enough rows")

func (t *Table) firstRowsOf(book *xlsx.Book, sheet string) (rows []record, err error) {
	_, err = book.Rows(sheet, func(row *xlsx.Row) error {
		if rows = append(rows, record{row.Number, slices.Clone(row.Cells)}); len(rows) == headerSearch {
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
		return t.add(record{row.Number, row.Cells[:min(len(row.Cells), len(t.Header))]}) // cells cannot slip here, so the rest are notes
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
		t.Notes = append(t.Notes, fmt.Sprintf("%s: rows that are hidden or filtered out are read like the others (%d, from this one)", t.at(hidden[0]), len(hidden)))
	}
	return nil
}
