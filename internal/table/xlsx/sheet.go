package xlsx

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Row is a row that has something in it.
type Row struct {
	Number int
	Hidden bool
	Cells  []string
	Flaws  []Flaw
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
	return fmt.Sprintf("sheet %q is damaged at this row (%v); open it in a spreadsheet and save it again, or export it as .csv", d.Sheet, d.Cause)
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
func (b *Book) Rows(sheet string, visit func(*Row) error) (merges []Merge, err error) {
	part, err := b.open(b.parts[sheet])
	if err != nil {
		return nil, &Damage{sheet, 1, err}
	}
	defer func() { _ = part.Close() }()
	var row Row
	for decoder := xml.NewDecoder(part); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return merges, nil
		}
		start, _ := token.(xml.StartElement)
		switch last := row.Number; start.Name.Local {
		case "row":
			var stored storedRow
			if err = decoder.DecodeElement(&stored, &start); err == nil {
				err = b.fill(&row, stored)
			}
			if err != nil {
				return nil, &Damage{sheet, cmp.Or(stored.Number, last+1), err}
			}
			if len(row.Cells)+len(row.Flaws) > 0 {
				if err := visit(&row); err != nil {
					return nil, err
				}
			}
		case "mergeCell":
			merges = append(merges, Merge{})
			err = merges[len(merges)-1].read(start)
		}
		if err != nil {
			return nil, &Damage{sheet, row.Number + 1, err}
		}
	}
}

func (m *Merge) read(element xml.StartElement) error {
	for _, attribute := range element.Attr {
		if attribute.Name.Local == "ref" {
			m.Range = attribute.Value
		}
	}
	from, to, _ := strings.Cut(m.Range, ":")
	left, top, err := excelize.CellNameToCoordinates(from)
	right, bottom, laterErr := excelize.CellNameToCoordinates(cmp.Or(to, from))
	m.Left, m.Right, m.Top, m.Bottom = left-1, right-1, top, bottom
	return cmp.Or(err, laterErr)
}

// fill makes row the next one.
func (b *Book) fill(row *Row, stored storedRow) (err error) {
	*row = Row{Number: cmp.Or(stored.Number, row.Number+1), Hidden: stored.Hidden, Cells: row.Cells[:0]}
	column := 0
	for _, cell := range stored.Cells {
		if column++; cell.Name != "" {
			column, _, err = excelize.CellNameToCoordinates(cell.Name)
		} else {
			cell.Name, err = excelize.CoordinatesToCellName(column, row.Number)
		}
		if err != nil {
			return err
		}
		value, complaint := b.value(cell)
		for value != "" && len(row.Cells) < column {
			row.Cells = append(row.Cells, "")
		}
		switch {
		case complaint != "":
			row.Flaws = append(row.Flaws, Flaw{column - 1, cell.Name, complaint})
		case value == "":
		case row.Cells[column-1] != "":
			return fmt.Errorf("cell %s has two values", cell.Name)
		default:
			row.Cells[column-1] = value
		}
	}
	return nil
}

func (b *Book) value(cell storedCell) (value, complaint string) {
	if cell.Value != nil {
		value = *cell.Value
	}
	// A formula may come to the empty text. Programs that cannot calculate store nothing, or 0.
	if cell.Formula != nil && (value == "" && (cell.Kind != "str" || cell.Value == nil) || value == "0" && b.uncalculated) {
		return "", "is a formula with no stored value; open the file in a spreadsheet, recalculate and save it"
	}
	switch cell.Kind {
	case "inlineStr":
		return cmp.Or(cell.Inline.String(), value), ""
	case "s":
		if i, err := strconv.Atoi(strings.TrimSpace(value)); err == nil && i >= 0 && i < len(b.strings) {
			return b.strings[i].String(), ""
		} else if cell.Value != nil {
			return "", "refers to a text that the file lacks; save it again from a spreadsheet"
		}
	case "e":
		if value != "#N/A" {
			return "", fmt.Sprintf("holds the error %.20s; mend it", value)
		}
	case "", "n":
		return b.asShown(value, cell.Style), ""
	}
	return value, ""
}
