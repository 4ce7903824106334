// Package xlsx gives the cells of a workbook as text, and all that is wrong with them.
//
// It decodes the parts with encoding/xml, because excelize's readers end a sheet at
// an XML error without a word, give "" for a formula with no stored value, and put
// the first shared string in place of one that they cannot find.
package xlsx

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"cobrah/internal/limit"
)

// largestPart bounds the XML of a part, which is longer than the same table as text.
const largestPart = 2 * limit.TableBytes

// Book is an open workbook: a zip archive of parts in XML, which links tie together.
type Book struct {
	// From1904 says that numbers for days count from 1904, and not from 1900.
	From1904 bool

	archive       *zip.Reader
	sheets        []Sheet
	sheetParts    map[string]string // by the sheet's name
	sharedStrings []text
	formats       []format // of each style
	uncalculated  bool     // the writer left formulas to whoever opens the file
}

// Open reads all but the sheets.
func Open(data []byte) (*Book, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("not a readable xlsx file: %w", err)
	}
	b := &Book{archive: archive, sheetParts: map[string]string{}}
	switch {
	case b.find("content.xml") != nil:
		return nil, errors.New("this is an OpenDocument file; save it as .xlsx or .csv")
	case b.find("xl/workbook.bin") != nil:
		return nil, errors.New("this is a binary Excel file; save it as .xlsx or .csv")
	case b.find("_rels/.rels") == nil:
		return nil, errors.New("this is a zip archive, not a workbook; unpack it first")
	}
	if err := b.readParts(); err != nil {
		return nil, fmt.Errorf("not a readable xlsx file: %w", err)
	}
	return b, nil
}

// Sheet is a sheet that has cells.
type Sheet struct {
	Name   string
	Hidden bool
}

// String names the sheet for a message.
func (s Sheet) String() string {
	if s.Hidden {
		return fmt.Sprintf("%q (hidden)", s.Name)
	}
	return fmt.Sprintf("%q", s.Name)
}

// Sheets returns the visible sheets, and then the hidden ones.
func (b *Book) Sheets() []Sheet { return b.sheets }

func (b *Book) find(name string) *zip.File {
	for _, file := range b.archive.File {
		if strings.EqualFold(strings.ReplaceAll(file.Name, `\`, "/"), name) {
			return file
		}
	}
	return nil
}

func (b *Book) open(name string) (io.ReadCloser, error) {
	file := b.find(name)
	if file == nil {
		return nil, fmt.Errorf("its part %q is missing", name)
	}
	if file.UncompressedSize64 > largestPart {
		return nil, fmt.Errorf("its part %s unpacks to more than the limit of %d MiB", name, largestPart>>20)
	}
	return file.Open()
}

func (b *Book) decode(name string, into any) error {
	part, err := b.open(name)
	if err != nil {
		return err
	}
	defer func() { _ = part.Close() }()

	if err := xml.NewDecoder(part).Decode(into); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	// Reading to the end tests the checksum.
	if _, err := io.Copy(io.Discard, part); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// link is one part's reference to another.
type link struct {
	ID     string `xml:"Id,attr"`
	Kind   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

// links returns the parts that a part refers to, or the archive itself for "".
func (b *Book) links(from string) ([]link, error) {
	var list struct {
		Links []link `xml:"Relationship"`
	}
	dir, name := path.Split(from)
	err := b.decode(dir+"_rels/"+name+".rels", &list)
	for i, l := range list.Links {
		target, rooted := strings.CutPrefix(l.Target, "/")
		if !rooted {
			target = path.Join(dir, target)
		}
		list.Links[i] = link{ID: l.ID, Kind: path.Base(l.Kind), Target: target}
	}
	return list.Links, err
}

// storedBook is the main part.
type storedBook struct {
	Properties struct {
		From1904 bool `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Calculation struct {
		OnLoad bool `xml:"fullCalcOnLoad,attr"`
	} `xml:"calcPr"`
	Sheets []struct {
		Name  string `xml:"name,attr"`
		Link  string `xml:"id,attr"`
		State string `xml:"state,attr"`
	} `xml:"sheets>sheet"`
}

// readParts reads the main part, and follows its links.
func (b *Book) readParts() error {
	rootLinks, err := b.links("")
	main := slices.IndexFunc(rootLinks, func(l link) bool { return l.Kind == "officeDocument" })
	if err != nil || main < 0 {
		return errors.Join(err, errors.New("it names no workbook"))
	}
	mainPart := rootLinks[main].Target

	var book storedBook
	if err := b.decode(mainPart, &book); err != nil {
		return err
	}
	b.From1904 = book.Properties.From1904
	b.uncalculated = book.Calculation.OnLoad

	links, err := b.links(mainPart)
	if err != nil {
		return err
	}
	if err := b.findSheets(book, links); err != nil {
		return err
	}
	return b.readStringsAndStyles(links)
}

// findSheets leaves out the sheets that have no cells, such as those of charts.
func (b *Book) findSheets(book storedBook, links []link) error {
	var visible, hidden []Sheet
	for _, sheet := range book.Sheets {
		i := slices.IndexFunc(links, func(l link) bool { return l.ID == sheet.Link })
		if i < 0 || b.sheetParts[sheet.Name] != "" {
			return fmt.Errorf("sheet %q is missing, or named twice", sheet.Name)
		}
		if links[i].Kind != "worksheet" {
			continue
		}
		b.sheetParts[sheet.Name] = links[i].Target
		if sheet.State == "hidden" || sheet.State == "veryHidden" {
			hidden = append(hidden, Sheet{Name: sheet.Name, Hidden: true})
		} else {
			visible = append(visible, Sheet{Name: sheet.Name})
		}
	}
	b.sheets = append(visible, hidden...)
	return nil
}

func (b *Book) readStringsAndStyles(links []link) error {
	var errs []error
	for _, l := range links {
		if b.find(l.Target) == nil {
			continue // a cell that needs it will say so
		}
		switch l.Kind {
		case "sharedStrings":
			var shared struct {
				Items []text `xml:"si"`
			}
			errs = append(errs, b.decode(l.Target, &shared))
			b.sharedStrings = shared.Items
		case "styles":
			errs = append(errs, b.readFormats(l.Target))
		}
	}
	return errors.Join(errs...)
}
