package table

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"

	"cobrah/internal/fault"
	"cobrah/internal/files"
)

// Kind is a kind of table that a command writes again and again.
type Kind struct {
	Name     string // such as "an arms file"
	Columns  []string
	Required int    // how many of the first columns make a file one of this kind
	Keys     int    // how many tell its rows apart; the first is an id
	Foreign  string // a column that makes it one of another kind
}

// keySeparator joins the cells of a row's key. No cell can hold it.
const keySeparator = "\x00"

func (k Kind) key(row []string) string { return strings.Join(row[:k.Keys], keySeparator) }

// Target is a place for a table. It keeps the columns that the user has added to the one that is there.
type Target struct {
	path         string
	kind         Kind
	addedColumns []string
	addedCells   map[string][]string // by the row's key
	hasFormulas  bool                // of which only the values are kept
}

// OpenTarget refuses a path that holds anything but a table of the kind.
func OpenTarget(path, encoding string, kind Kind) (*Target, error) {
	format, err := formatOf(path)
	if err != nil {
		return nil, err
	}
	occupied, err := files.Occupied(path)
	if err != nil {
		return nil, err
	}
	target := &Target{path: path, kind: kind, addedCells: map[string][]string{}}
	if !occupied {
		return target, nil
	}

	old, err := Read(path, Layout{
		Required: kind.Columns[:kind.Required],
		Optional: kind.Columns[kind.Required:],
		Others:   true,
		Encoding: encoding,
	})
	switch {
	case err != nil:
		return nil, target.refusal(err)
	case old.Workbook && !format.workbook:
		return nil, target.refusal("it is a workbook")
	case old.Workbook && len(old.Notes) > 0:
		return nil, fault.Inputf("%s is not replaced, as it holds more than its table: %s. Name another file",
			path, old.Notes[0])
	case old.unheadedLine > 0:
		return nil, old.at(old.unheadedLine).Errorf("the file is not replaced, as this row has a cell under no heading, " +
			"which would be lost. Give its column a heading, or name another file")
	}
	if err := target.keepAdded(old); err != nil {
		return nil, target.refusal(err)
	}
	return target, nil
}

func (t *Target) refusal(why any) error {
	return fault.Inputf("%s is not replaced, as it is not %s: %v. Name another file, or remove it",
		t.path, t.kind.Name, why)
}

// keepAdded takes the columns of the old table that are not the kind's own.
func (t *Target) keepAdded(old *Table) error {
	own := len(t.kind.Columns)
	t.addedColumns = old.names[own:]
	t.hasFormulas = old.hasFormulas
	for _, name := range t.addedColumns {
		if t.kind.Foreign != "" && Heading(name) == Heading(t.kind.Foreign) {
			return fmt.Errorf("it has the column %s", t.kind.Foreign)
		}
	}

	for row := range old.Len() {
		id, err := old.ID(row, 0)
		if err != nil {
			return err
		}
		cells := []string{id}
		for column := 1; column < own; column++ {
			cells = append(cells, old.Text(row, column))
		}
		for column := own; column < old.Columns(); column++ {
			cells = append(cells, old.Shown(row, column))
		}
		key := t.kind.key(cells)
		if _, twice := t.addedCells[key]; twice {
			return old.At(row).Errorf("id %q has a second row", id)
		}
		t.addedCells[key] = cells[own:]
	}
	return nil
}

// Write writes rows under the kind's header. If the old file had ids that they lack,
// note says so, and if added cells or formulas would be lost it is kept under another name.
func (t *Target) Write(rows [][]string) (note string, err error) {
	all := [][]string{slices.Concat(t.kind.Columns, t.addedColumns)}
	for _, row := range rows {
		key := t.kind.key(row)
		added := make([]string, len(t.addedColumns))
		copy(added, t.addedCells[key])
		all = append(all, slices.Concat(row, added))
		delete(t.addedCells, key)
	}

	// What is left is of rows that the new table lacks.
	droppedIDs := map[string]bool{}
	losesCells := false
	for key, cells := range t.addedCells {
		id, _, _ := strings.Cut(key, keySeparator)
		droppedIDs[id] = true
		if strings.Join(cells, "") != "" {
			losesCells = true
		}
	}
	if len(droppedIDs) > 0 {
		note = fmt.Sprintf("%s no longer has %d of its ids, which are not in the log", t.path, len(droppedIDs))
	}
	if t.hasFormulas {
		note = cmp.Or(note, t.path+" now has values in place of its formulas")
	}
	if losesCells || t.hasFormulas {
		backup, err := t.backUp()
		if err != nil {
			return "", err
		}
		note += "; the old file is kept as " + backup
	}
	return note, Write(t.path, all)
}

// backUp copies the file to the first free name among PATH.old1, PATH.old2 and so on.
func (t *Target) backUp() (string, error) {
	data, err := os.ReadFile(t.path)
	if err != nil {
		return "", err
	}
	for n := 1; ; n++ {
		name := fmt.Sprintf("%s.old%d", t.path, n)
		if _, err := os.Lstat(name); err != nil {
			return name, files.Explain(name, os.WriteFile(name, data, 0o600))
		}
	}
}
