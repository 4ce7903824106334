package table

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"cobrah/internal/fault"
	"cobrah/internal/files"
)

// fileFormat is what a file's name says of its content.
type fileFormat struct {
	workbook  bool
	separator rune // of text
	gzipped   bool
}

// unwritable are the endings that promise a format which this package does not write.
var unwritable = strings.Fields(`.xls .xlsb .xlsm .ods .numbers .json .jsonl .yaml .yml .xml .html .pdf
	.parquet .feather .arrow .h5 .pkl .npy .npz .mat .rds .rda .rdata .dta .sav .sas7bdat .db .sqlite
	.zip .tar .tgz .bz2 .xz .zst .7z`)

func formatOf(path string) (fileFormat, error) {
	name, gzipped := strings.CutSuffix(strings.ToLower(path), ".gz")
	switch ending := filepath.Ext(name); {
	case slices.Contains(unwritable, ending):
		return fileFormat{}, fault.Inputf("cannot write %s: a table is not written as %s; "+
			"end the name in .csv, .tsv, .xlsx or .csv.gz", path, ending)
	case ending == ".xlsx":
		return fileFormat{workbook: true, gzipped: gzipped}, nil
	case ending == ".tsv" || ending == ".tab":
		return fileFormat{separator: '\t', gzipped: gzipped}, nil
	}
	return fileFormat{separator: ',', gzipped: gzipped}, nil
}

// CheckName refuses a name that promises a format which [Write] cannot give.
func CheckName(path string) error {
	_, err := formatOf(path)
	return err
}

// Write replaces a file with rows, whose first column is ids. The name's ending gives the format:
// .xlsx is a workbook, .tsv and .tab have tabs, any other is CSV, and a further .gz packs it.
func Write(path string, rows [][]string) error {
	format, err := formatOf(path)
	if err != nil {
		return err
	}

	var data []byte
	if format.workbook {
		data, err = XLSX(rows)
		if err != nil {
			return files.Explain(path, err)
		}
	} else {
		data = delimited(rows, format.separator)
	}
	if format.gzipped {
		data = gzipped(data)
	}
	return files.Replace(path, data)
}

// Create is [Write] for a file that must not exist yet. Its error is then [os.ErrExist].
func Create(path string, rows [][]string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return files.Explain(path, err)
	}
	// An empty file holds the name, so that of two commands at once only one gets it.
	claim, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return files.Explain(path, err)
	}
	_ = claim.Close()
	if err := Write(path, rows); err != nil {
		_ = os.Remove(path)
		return err
	}
	return nil
}

// CSV returns rows, whose first column is ids, as text.
func CSV(rows [][]string) []byte { return delimited(rows, ',') }

func delimited(rows [][]string, separator rune) []byte {
	var out bytes.Buffer
	w := csv.NewWriter(&out)
	w.Comma = separator
	for _, row := range rows {
		cells := slices.Clone(row)
		cells[0] = InertID(row[0])
		_ = w.Write(cells) // a buffer cannot fail
	}
	w.Flush()
	return out.Bytes()
}

func gzipped(data []byte) []byte {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write(data) // a buffer cannot fail
	_ = w.Close()
	return out.Bytes()
}

const (
	textNumberFormat = 49 // the built-in format "@", which keeps what is typed as text
	idColumnWidth    = 24 // in characters
)

// XLSX returns rows as a workbook. The ids in the first column are text cells, and so is all that is not a number.
func XLSX(rows [][]string) ([]byte, error) {
	book := excelize.NewFile()
	defer func() { _ = book.Close() }()
	textStyle, err := book.NewStyle(&excelize.Style{NumFmt: textNumberFormat})
	if err != nil {
		return nil, err
	}
	sheet, err := book.NewStreamWriter(book.GetSheetName(0))
	if err != nil {
		return nil, err
	}
	if err := sheet.SetColWidth(1, 1, idColumnWidth); err != nil {
		return nil, err
	}

	for i, row := range rows {
		id := workbookID(row[0])
		if !fitsACell(id) {
			return nil, fault.Inputf("the id %.40q has a control character or is too long for a workbook; "+
				"end the name in .csv", id)
		}
		cells := []any{excelize.Cell{StyleID: textStyle, Value: id}}
		for _, text := range row[1:] {
			cells = append(cells, workbookValue(text))
		}
		if err := sheet.SetRow("A"+strconv.Itoa(i+1), cells); err != nil {
			return nil, err
		}
	}
	if err := sheet.Flush(); err != nil {
		return nil, err
	}

	data, err := book.WriteToBuffer()
	if err != nil {
		return nil, err
	}
	return data.Bytes(), nil
}

// fitsACell reports whether a text can be written whole. XML forbids most control characters.
func fitsACell(text string) bool {
	forbidden := func(r rune) bool {
		return r < ' ' && r != '\t' && r != '\n' || r == '\ufffe' || r == '\uffff'
	}
	return !strings.ContainsFunc(text, forbidden) && len([]rune(text)) <= excelize.TotalCellChars
}

// shownInFull is the size from which a spreadsheet shows a number as 1.23457E+11, and exports it so.
// From 16 digits on it does not even keep the last ones.
const shownInFull = 1e11

// workbookValue returns a text as a number if that loses nothing, as it would of 007, +254700 or a long code.
func workbookValue(text string) any {
	number, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(number) || math.Abs(number) >= shownInFull {
		return text
	}
	if text == strconv.FormatFloat(number, 'f', -1, 64) || text == strconv.FormatFloat(number, 'e', -1, 64) {
		return number
	}
	return text
}
