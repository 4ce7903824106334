package table

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"cobrah/internal/atomicfile"
	"cobrah/internal/fault"
)

// Kind is a kind of table that a command writes again and again.
type Kind struct {
	Name     string // such as "an arms file"
	Columns  []string
	Required int    // how many of the first columns make a file one of this kind
	Keys     int    // how many tell its rows apart; the first is an id
	Foreign  string // a column that makes it one of another kind
}

// Target is a place for a table, with the further columns of the one that is there.
type Target struct {
	path    string
	kind    Kind
	columns []string
	cells   map[string][]string // by key
}

func (k Kind) key(row []string) string { return strings.Join(row[:k.Keys], "\x00") }

// OpenTarget refuses a path that holds anything but a table of the kind.
func OpenTarget(path, encoding string, kind Kind) (*Target, error) {
	format, err := formatOf(path)
	if err != nil {
		return nil, err
	}
	target := &Target{path: path, kind: kind, cells: map[string][]string{}}
	if filled, err := atomicfile.Occupied(path); err != nil || !filled {
		return target, err
	}
	refuse := func(why any) error {
		return fault.Inputf("%s is not replaced, as it is not %s: %v. Name another file, or remove it", path, kind.Name, why)
	}
	t, err := Read(path, Layout{Required: kind.Columns[:kind.Required], Optional: kind.Columns[kind.Required:], Others: true, Encoding: encoding})
	if err != nil {
		return nil, refuse(err)
	}
	if t.Workbook && !format.workbook {
		return nil, refuse("it is a workbook")
	}
	if t.Workbook && len(t.Notes) > 0 {
		return nil, fault.Inputf("%s is not replaced, as it holds more than its table: %s. Name another file", path, t.Notes[0])
	}
	target.columns = t.names[len(kind.Columns):]
	if kind.Foreign != "" && slices.ContainsFunc(target.columns, func(name string) bool { return heading(name) == heading(kind.Foreign) }) {
		return nil, refuse("it has the column " + kind.Foreign)
	}
	for row := range t.Len() {
		cells := slices.Clone(t.cells[row*t.Columns():][:t.Columns()])
		if cells[0], err = t.ID(row, 0); err != nil {
			return nil, refuse(err)
		} else if _, twice := target.cells[kind.key(cells)]; twice {
			return nil, refuse(t.At(row).Errorf("id %q has a second row", cells[0]))
		}
		target.cells[kind.key(cells)] = cells[len(kind.Columns):]
	}
	return target, nil
}

// Write writes rows under the kind's header. If the old file had ids that they lack,
// note says so, and if further cells would be lost it is kept under another name.
func (t *Target) Write(rows [][]string) (note string, err error) {
	all, ids := [][]string{slices.Concat(t.kind.Columns, t.columns)}, map[string]bool{}
	for _, row := range rows {
		further := make([]string, len(t.columns))
		copy(further, t.cells[t.kind.key(row)])
		all = append(all, append(row, further...))
		delete(t.cells, t.kind.key(row))
	}
	lost := false
	for key, cells := range t.cells {
		id, _, _ := strings.Cut(key, "\x00")
		ids[id], lost = true, lost || strings.Join(cells, "") != ""
	}
	if len(ids) > 0 {
		note = fmt.Sprintf("%s no longer has %d of its ids, which are not in the log", t.path, len(ids))
	}
	if lost {
		kept, err := t.keepOld()
		if err != nil {
			return "", err
		}
		note += "; the old file is kept as " + kept
	}
	return note, Write(t.path, all)
}

func (t *Target) keepOld() (string, error) {
	data, err := os.ReadFile(t.path)
	for n := 1; err == nil; n++ {
		name := fmt.Sprintf("%s.old%d", t.path, n)
		if _, taken := os.Lstat(name); taken != nil {
			return name, atomicfile.Explain(name, os.WriteFile(name, data, 0o600))
		}
	}
	return "", err
}
