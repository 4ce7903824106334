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

// Book is an open workbook.
type Book struct {
	archive *zip.Reader
	names   []string
	parts   map[string]string // of each sheet
	strings []text
	formats []format // of each style
	from1904,
	uncalculated bool // the writer left formulas to whoever opens the file
}

// text is a string, whole or in runs of different fonts.
type text struct {
	Whole string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

// Open reads all but the sheets.
func Open(data []byte) (*Book, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("not a readable xlsx file: %w", err)
	}
	b := &Book{archive: archive, parts: map[string]string{}}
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

// Sheets returns the names of the sheets that have cells.
func (b *Book) Sheets() []string { return b.names }

func (b *Book) find(name string) *zip.File {
	for _, file := range b.archive.File {
		if strings.EqualFold(strings.ReplaceAll(file.Name, `\`, "/"), name) {
			return file
		}
	}
	return nil
}

func (b *Book) open(name string) (io.ReadCloser, error) {
	switch file := b.find(name); {
	case file == nil:
		return nil, fmt.Errorf("its part %q is missing", name)
	case file.UncompressedSize64 > 2*limit.TableBytes:
		return nil, fmt.Errorf("its part %s unpacks to more than the limit of %d MiB", name, 2*limit.TableBytes>>20)
	default:
		return file.Open()
	}
}

func (b *Book) decode(name string, into any) error {
	part, err := b.open(name)
	if err != nil {
		return err
	}
	defer func() { _ = part.Close() }()
	if err = xml.NewDecoder(part).Decode(into); err == nil {
		_, err = io.Copy(io.Discard, part) // which tests the checksum
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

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
		list.Links[i] = link{l.ID, path.Base(l.Kind), target}
	}
	return list.Links, err
}

func (b *Book) readParts() error {
	links, err := b.links("")
	main := slices.IndexFunc(links, func(l link) bool { return l.Kind == "officeDocument" })
	if err != nil || main < 0 {
		return errors.Join(err, errors.New("it names no workbook"))
	}
	var book struct {
		Properties struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Calculation struct {
			OnLoad bool `xml:"fullCalcOnLoad,attr"`
		} `xml:"calcPr"`
		Sheets []struct {
			Name string `xml:"name,attr"`
			Link string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	if err := b.decode(links[main].Target, &book); err != nil {
		return err
	}
	b.from1904, b.uncalculated = book.Properties.From1904, book.Calculation.OnLoad
	if links, err = b.links(links[main].Target); err != nil {
		return err
	}
	for _, sheet := range book.Sheets {
		i := slices.IndexFunc(links, func(l link) bool { return l.ID == sheet.Link })
		if i < 0 || b.parts[sheet.Name] != "" {
			return fmt.Errorf("sheet %q is missing, or named twice", sheet.Name)
		} else if links[i].Kind == "worksheet" {
			b.names, b.parts[sheet.Name] = append(b.names, sheet.Name), links[i].Target
		}
	}
	for _, l := range links {
		switch {
		case b.find(l.Target) == nil: // a cell that needs it will say so
		case l.Kind == "sharedStrings":
			err = errors.Join(err, b.decode(l.Target, &struct {
				Items *[]text `xml:"si"`
			}{&b.strings}))
		case l.Kind == "styles":
			err = errors.Join(err, b.readFormats(l.Target))
		}
	}
	return err
}
