package table

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// formulaStarts are the characters with which a spreadsheet takes a cell for a formula.
const formulaStarts = "=+-@\t\r"

// Inert returns a name as a CSV cell that spreadsheets show as text.
func Inert(name string) string {
	if rest := strings.TrimLeft(name, "' "); rest != "" && strings.IndexByte(formulaStarts, rest[0]) >= 0 {
		return "'" + name
	}
	return name
}

var telephone = regexp.MustCompile(`^[+-][\d ().-]*\d$`)

// InertID is Inert for an id, and [Table.ID] undoes it. A sign and digits can run nothing,
// and stay as they are, so that a telephone number still joins to other tables.
func InertID(id string) string {
	if telephone.MatchString(id) {
		return id
	}
	return Inert(id)
}

// CSV returns rows, whose first column is ids, as text.
func CSV(rows [][]string) []byte {
	var out bytes.Buffer
	w := csv.NewWriter(&out)
	for _, row := range rows {
		_ = w.Write(append([]string{InertID(row[0])}, row[1:]...)) // a buffer cannot fail
	}
	w.Flush()
	return out.Bytes()
}

// XLSX returns the same as a workbook, with the ids as text cells and the other columns as numbers.
func XLSX(rows [][]string) ([]byte, error) {
	book := excelize.NewFile()
	defer func() { _ = book.Close() }()
	const asText = 49
	style, styleErr := book.NewStyle(&excelize.Style{NumFmt: asText})
	sheet, err := book.NewStreamWriter(book.GetSheetName(0))
	if err = cmp.Or(styleErr, err); err != nil {
		return nil, err
	}
	err = sheet.SetColWidth(1, 1, 24)
	for i := 0; i < len(rows) && err == nil; i++ {
		cells := []any{excelize.Cell{StyleID: style, Value: rows[i][0]}}
		for _, text := range rows[i][1:] {
			if number, err := strconv.ParseFloat(text, 64); err == nil && !math.IsInf(number, 0) {
				cells = append(cells, number)
			} else {
				cells = append(cells, text)
			}
		}
		err = sheet.SetRow("A"+strconv.Itoa(i+1), cells)
	}
	if err = cmp.Or(err, sheet.Flush()); err != nil {
		return nil, err
	}
	data, err := book.WriteToBuffer()
	return data.Bytes(), err
}
