package table

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"cobrah/internal/table/xlsx"
	"cobrah/internal/wording"
)

// readWorkbook reads the one sheet that has the header.
func (t *Table) readWorkbook(data []byte, layout Layout) error {
	book, err := xlsx.Open(data)
	if err != nil {
		return t.at(0).Errorf("%w", err)
	}
	t.From1904 = book.From1904

	var best header
	var chosen xlsx.Sheet // that has the best header
	var filled []xlsx.Sheet
	for _, sheet := range book.Sheets() {
		rows, err := t.firstRowsOf(book, sheet.Name)
		if err != nil {
			return err
		}
		if len(rows) > 0 {
			filled = append(filled, sheet)
		}
		if sheet.Hidden && !chosen.Hidden && best.complete() {
			continue // the visible sheets come first, and one of them has the header
		}
		h := findHeader(rows, layout)
		if h.complete() && best.complete() {
			return t.at(0).Errorf("sheets %s and %s both have the columns; keep one", chosen, sheet)
		}
		if h.beats(best) {
			best = h
			chosen = sheet
		}
	}
	if err := t.setHeader(best, layout); err != nil {
		return err
	}

	others := slices.DeleteFunc(filled, func(sheet xlsx.Sheet) bool { return sheet == chosen })
	if len(others) > 0 {
		t.Notef("%s: sheet %s has the columns and is read, and not %s",
			t.Path, chosen, wording.Some(others, xlsx.Sheet.String))
	}
	if chosen.Hidden {
		t.Warnf(t.at(0), "sheet %q is hidden, but is read, as no visible sheet has the columns. "+
			"If it is the right one, unhide it", chosen.Name)
	}
	return t.readSheet(book, chosen.Name, best.line)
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

// readSheet reads the rows under the header. A sheet lists its merged cells after its rows, and they
// may be why a row is refused. So the sheet is read to its end, and a merge is named first.
func (t *Table) readSheet(book *xlsx.Book, sheet string, headerLine int) error {
	t.labels = map[int]string{}
	var hidden []int
	var refusal error // of the first bad row
	merges, err := book.Rows(sheet, func(row *xlsx.Row) error {
		if row.Number <= headerLine || refusal != nil {
			return nil
		}
		if row.Hidden {
			hidden = append(hidden, row.Number)
		}
		refusal = t.addSheetRow(row)
		return nil
	})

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
	return cmp.Or(refusal, t.blame(err))
}

func (t *Table) addSheetRow(row *xlsx.Row) error {
	for _, flaw := range row.Flaws {
		if slices.Contains(t.places, flaw.Column) {
			return t.at(row.Number).Errorf("cell %s %s", flaw.Cell, flaw.Complaint)
		}
	}
	t.hasFormulas = t.hasFormulas || row.HasFormula

	// Cells cannot slip from under their names here, so any beyond the header are the user's notes.
	width := min(len(row.Cells), len(t.Header))
	if strings.TrimSpace(strings.Join(row.Cells[width:], "")) != "" {
		t.unheadedLine = row.Number
	}
	return t.add(record{line: row.Number, fields: row.Cells[:width], labels: row.Labels})
}
