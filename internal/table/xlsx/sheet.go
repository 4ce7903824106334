package xlsx

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Row is a row that has something in it.
type Row struct {
	Number     int
	Hidden     bool
	HasFormula bool
	Cells      []string
	Flaws      []Flaw
	// Labels has, by column, what a cell shows if its style puts words or signs around its value, as in P001.
	Labels map[int]string
}

// Flaw is a cell whose value cannot be known. Columns count from 0.
type Flaw struct {
	Column          int
	Cell, Complaint string
}

// Merge is a block of cells that show as one.
type Merge struct {
	Range                    string
	Left, Right, Top, Bottom int
}

// Damage is a fault in a sheet's XML, in or before a row.
type Damage struct {
	Sheet string
	Row   int
	Cause error
}

func (d *Damage) Error() string {
	return fmt.Sprintf("sheet %q is damaged at this row (%v); "+
		"open it in a spreadsheet and save it again, or export it as .csv", d.Sheet, d.Cause)
}

type storedRow struct {
	Number int          `xml:"r,attr"`
	Hidden bool         `xml:"hidden,attr"`
	Cells  []storedCell `xml:"c"`
}

type storedCell struct {
	Name    string    `xml:"r,attr"`
	Kind    string    `xml:"t,attr"`
	Style   int       `xml:"s,attr"`
	Formula *struct{} `xml:"f"`
	Value   *string   `xml:"v"`
	Inline  text      `xml:"is"`
}

// Rows calls visit with each row of a sheet, which is valid during the call, and returns the merged cells.
func (b *Book) Rows(sheet string, visit func(*Row) error) ([]Merge, error) {
	damaged := func(row int, cause error) error { return &Damage{Sheet: sheet, Row: row, Cause: cause} }
	part, err := b.open(b.sheetParts[sheet])
	if err != nil {
		return nil, damaged(1, err)
	}
	defer func() { _ = part.Close() }()

	var row Row
	var merges []Merge
	decoder := xml.NewDecoder(part)
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return merges, nil
		}
		if err != nil {
			return nil, damaged(row.Number+1, err)
		}

		element, _ := token.(xml.StartElement)
		switch element.Name.Local {
		case "row":
			if err := b.nextRow(&row, decoder, element); err != nil {
				return nil, damaged(row.Number, err)
			}
			if len(row.Cells) == 0 && len(row.Flaws) == 0 {
				continue
			}
			if err := visit(&row); err != nil {
				return nil, err
			}
		case "mergeCell":
			merge, err := readMerge(element)
			if err != nil {
				return nil, damaged(row.Number+1, err)
			}
			merges = append(merges, merge)
		}
	}
}

func readMerge(element xml.StartElement) (Merge, error) {
	var cells string
	for _, attribute := range element.Attr {
		if attribute.Name.Local == "ref" {
			cells = attribute.Value
		}
	}
	from, to, _ := strings.Cut(cells, ":")
	if to == "" {
		to = from
	}

	left, top, err := excelize.CellNameToCoordinates(from)
	if err != nil {
		return Merge{}, err
	}
	right, bottom, err := excelize.CellNameToCoordinates(to)
	if err != nil {
		return Merge{}, err
	}
	return Merge{Range: cells, Left: left - 1, Right: right - 1, Top: top, Bottom: bottom}, nil
}

// nextRow makes row the one that starts with an element. Its number is right even after an error.
// A row or a cell that does not say where it is follows the one before.
func (b *Book) nextRow(row *Row, decoder *xml.Decoder, element xml.StartElement) error {
	var stored storedRow
	err := decoder.DecodeElement(&stored, &element)
	if stored.Number == 0 {
		stored.Number = row.Number + 1
	}
	*row = Row{Number: stored.Number, Hidden: stored.Hidden, Cells: row.Cells[:0]}
	if err != nil {
		return err
	}

	column := 0 // from 1, as in a cell's name
	for _, cell := range stored.Cells {
		if cell.Name == "" {
			column++
			cell.Name, err = excelize.CoordinatesToCellName(column, row.Number)
		} else {
			column, _, err = excelize.CellNameToCoordinates(cell.Name)
		}
		if err != nil {
			return err
		}
		if err := b.addCell(row, column-1, cell); err != nil {
			return err
		}
	}
	return nil
}

func (b *Book) addCell(row *Row, column int, cell storedCell) error {
	row.HasFormula = row.HasFormula || cell.Formula != nil
	value, complaint := b.value(cell)
	if complaint != "" {
		row.Flaws = append(row.Flaws, Flaw{Column: column, Cell: cell.Name, Complaint: complaint})
		return nil
	}
	if value == "" {
		return nil
	}

	for len(row.Cells) <= column {
		row.Cells = append(row.Cells, "")
	}
	if row.Cells[column] != "" {
		return fmt.Errorf("cell %s has two values", cell.Name)
	}
	row.Cells[column] = value

	if label := b.label(cell, value); label != "" {
		if row.Labels == nil {
			row.Labels = map[int]string{}
		}
		row.Labels[column] = label
	}
	return nil
}

// value returns a cell's text, or what keeps it from being known.
func (b *Book) value(cell storedCell) (value, complaint string) {
	if cell.Value != nil {
		value = *cell.Value
	}
	if cell.Formula != nil && !b.calculated(cell) {
		return "", "is a formula with no stored value; open the file in a spreadsheet, recalculate and save it"
	}

	switch cell.Kind {
	case "inlineStr":
		if inline := cell.Inline.String(); inline != "" {
			return inline, ""
		}
	case "s": // the number of a shared string
		i, err := strconv.Atoi(strings.TrimSpace(value))
		if err == nil && i >= 0 && i < len(b.sharedStrings) {
			return b.sharedStrings[i].String(), ""
		}
		if cell.Value != nil {
			return "", "refers to a text that the file lacks; save it again from a spreadsheet"
		}
	case "e": // an error, of which one only says that there is no value
		if value != "#N/A" {
			return "", fmt.Sprintf("holds the error %.20s; mend it", value)
		}
	case "", "n":
		return b.asShown(value, cell.Style), ""
	}
	return value, ""
}

// calculated reports whether a formula's cell has its result. Programs that cannot calculate store nothing, or 0.
func (b *Book) calculated(cell storedCell) bool {
	switch {
	case cell.Value == nil:
		return false
	case *cell.Value == "":
		return cell.Kind == "str" // a formula may come to the empty text
	case *cell.Value == "0":
		return !b.uncalculated
	}
	return true
}

// text is a string, whole or in runs of different fonts.
type text struct {
	Whole string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

// escapes matches the way in which a workbook writes a character that XML forbids.
var escapes = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

func (t text) String() string {
	whole := t.Whole + strings.Join(t.Runs, "")
	if !strings.Contains(whole, "_x") {
		return whole
	}
	return escapes.ReplaceAllStringFunc(whole, func(escape string) string {
		code, _ := strconv.ParseUint(strings.Trim(escape, "_x"), 16, 16)
		return string(rune(code))
	})
}
