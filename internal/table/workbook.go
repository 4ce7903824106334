package table

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"cobrah/internal/limit"
)

// readWorkbook reads the one sheet that has the header.
func (t *Table) readWorkbook(data []byte, layout Layout) error {
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: 2 * limit.TableBytes})
	if err != nil {
		return t.at(0).Errorf("not a readable xlsx file: %w", err)
	}
	defer func() { _ = book.Close() }()
	var header headerCandidate
	var sheet string
	var rows [][]string
	for _, name := range book.GetSheetList() {
		all, err := book.GetRows(name, excelize.Options{RawCellValue: true})
		if err != nil {
			return t.at(0).Errorf("sheet %q: %w", name, err)
		}
		var own headerCandidate
		for i, fields := range all[:min(len(all), headerSearch)] {
			own.offer(record{i + 1, fields}, layout)
		}
		if own.whole() && header.whole() {
			return t.at(0).Errorf("sheets %q and %q both have the columns; keep one", sheet, name)
		}
		if own.fields != nil && header.offer(own.record, layout) {
			sheet, rows = name, all
		}
	}
	if err := t.setHeader(header, layout); err != nil {
		return err
	}
	for i := header.line; i < len(rows); i++ {
		fields := rows[i][:min(len(rows[i]), len(t.header))] // cells cannot slip here, so the rest are notes
		for _, place := range t.places {
			if place >= 0 && place < len(fields) {
				fields[place] = asShown(book, sheet, place+1, i+1, fields[place])
			}
		}
		if err := t.add(record{i + 1, fields}); err != nil {
			return err
		}
	}
	return nil
}

// literals matches the parts of a number format that are not field codes.
var literals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|\\.`)

// asShown returns a cell's stored value, in full precision, unless its format
// gives the number another meaning: a date, or an id with leading zeros.
func asShown(book *excelize.File, sheet string, column, row int, stored string) string {
	number, err := strconv.ParseFloat(stored, 64)
	if err != nil {
		return stored
	}
	cell, _ := excelize.CoordinatesToCellName(column, row)
	id, _ := book.GetCellStyle(sheet, cell)
	if id == 0 {
		return stored
	}
	style, err := book.GetStyle(id)
	if err != nil {
		return stored
	}
	format := ""
	if style.CustomNumFmt != nil {
		format = strings.ToLower(literals.ReplaceAllString(*style.CustomNumFmt, ""))
	}
	if n := style.NumFmt; n >= 14 && n <= 17 || n == 22 || strings.ContainsAny(format, "dy") {
		properties, _ := book.GetWorkbookProps()
		if date, err := excelize.ExcelDateToTime(number, properties.Date1904 != nil && *properties.Date1904); err == nil {
			return date.Format(time.DateOnly)
		}
	}
	if strings.Trim(format, "0") == "" && strings.Trim(stored, "0123456789") == "" {
		return format[:max(0, len(format)-len(stored))] + stored
	}
	return stored
}
