package table

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"cobrah/internal/fault"
	"cobrah/internal/files"
	"cobrah/internal/wording"
)

// Source is a file, or a folder whose files are read as one table.
//
// A row is known by one number, its line. In a folder, each file's lines are numbered on from those of the file before.
type Source struct {
	Path  string
	Parts []Part // the files of a folder that were read
}

// Part is one of a folder's files.
type Part struct {
	Path        string
	LinesBefore int
}

// AtLine returns the file that has a line, and the line's number in that file.
func (s Source) AtLine(line int) fault.Place {
	for _, part := range slices.Backward(s.Parts) {
		if line > part.LinesBefore {
			return fault.Place{File: part.Path, Line: line - part.LinesBefore}
		}
	}
	return fault.Place{File: s.Path, Line: line}
}

// Lines names the first few of some lines, as "lines 2, 7" or, in a folder, "sheets/1.csv:2, sheets/3.csv:7".
func (s Source) Lines(lines ...int) string {
	if s.Parts == nil {
		return wording.Lines(lines)
	}
	return wording.Some(lines, func(line int) string { return s.AtLine(line).String() })
}

// Scanned is what remains of a source's tables when all rows have been visited.
type Scanned struct {
	Source
	Remarks
	Tables []*Table // one for a file, and one for each part of a folder
	Header []string // each name that any of them has
	Void   []int    // as in a [Table], numbered as the source's lines are
}

// Has reports whether any of the tables has a column.
func (s *Scanned) Has(column int) bool {
	return slices.ContainsFunc(s.Tables, func(t *Table) bool { return t.Has(column) })
}

func (s *Scanned) add(t *Table) {
	s.Tables = append(s.Tables, t)
	s.Include(t.Remarks)
	for _, line := range t.Void {
		s.Void = append(s.Void, t.linesBefore+line)
	}
	for _, name := range t.Header {
		if !HasName(s.Header, name) {
			s.Header = append(s.Header, name)
		}
	}
}

// IsFolder reports whether a path names a folder.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return path != "-" && err == nil && info.IsDir()
}

// ScanAll is [Scan] for a file or a folder. A folder's files are read in the order of their names,
// each with a header of its own. The remarks name those that are not read, but for what editors and systems leave.
func ScanAll(path string, layout Layout, visit func(*Table) error) (*Scanned, error) {
	s := &Scanned{Source: Source{Path: Name(path)}}
	if !IsFolder(path) {
		t, err := Scan(path, layout, visit)
		if err != nil {
			return nil, err
		}
		s.add(t)
		return s, nil
	}

	paths, err := s.tablesIn(path)
	if err != nil {
		return nil, err
	}
	lines := 0
	for _, file := range paths {
		data, err := load(file)
		if err != nil {
			return nil, err
		}
		t := &Table{Path: file, visit: visit, skip: layout.Skip, linesBefore: lines}
		err = t.parse(data, layout)

		// A table that has two of the columns is meant to be a part. One with only ids is a list or a roster.
		isOtherTable := t.lacking >= len(layout.Required)-1
		switch {
		case isOtherTable && (HasName(t.Header, "id") || HasName(t.Header, layout.Required[0])):
			s.Notef("%s is not read, as it has no column named %s", file, wording.Or(layout.Required[1:]))
		case isOtherTable:
			s.Warnings = append(s.Warnings, err.Error()+". The file is not read")
		case err != nil:
			return nil, err
		default:
			s.Parts = append(s.Parts, Part{Path: file, LinesBefore: lines})
			s.add(t)
			lines += t.lastLine
		}
	}
	return s, nil
}

var (
	// tableEndings are those of the files that are read in a folder. Each may have .gz after it.
	tableEndings = []string{".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm"}
	// otherSpreadsheets are the endings under which a spreadsheet may have saved a part that cannot be read.
	otherSpreadsheets = []string{".xls", ".xlsb", ".ods", ".fods", ".numbers"}
)

func endingOf(name string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
}

// ReadInFolders reports whether a file of this name is read as a part of its folder.
func ReadInFolders(name string) bool {
	return !files.IsLitter(name) && slices.Contains(tableEndings, endingOf(name))
}

// tablesIn returns the paths of the files in a folder that may be its parts, and notes the others.
func (s *Scanned) tablesIn(folder string) (paths []string, err error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, fault.Inputf("%w", err)
	}
	var others []string
	for _, entry := range entries {
		name := entry.Name()
		path := filepath.Join(folder, name)
		switch {
		case files.IsLitter(name):
		case slices.Contains(otherSpreadsheets, endingOf(name)):
			return nil, fault.Place{File: path}.Errorf("a spreadsheet of this kind cannot be read; " +
				"save it as .xlsx or .csv, and move this file out of the folder")
		case ReadInFolders(name) && !IsFolder(path):
			paths = append(paths, path)
		default:
			others = append(others, strconv.Quote(name))
		}
	}
	if others != nil {
		s.Notef("%s: only the tables in it are read, and not %s", folder, wording.List(others))
	}
	return paths, nil
}
