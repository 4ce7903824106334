package armsfile

import (
	"fmt"
	"os"
	"slices"
	"strconv"

	"cobrah/internal/atomicfile"
	"cobrah/internal/fault"
	"cobrah/internal/table"
)

// Target is a place for an arms file, with the further columns of the one that is there.
type Target struct {
	path    string
	columns []string
	cells   map[string][]string // by id
}

// OpenTarget refuses a path that holds anything but an arms file in text.
func OpenTarget(path, encoding string) (*Target, error) {
	target := &Target{path: path, cells: map[string][]string{}}
	if filled, err := atomicfile.Occupied(path); err != nil || !filled {
		return target, err
	}
	own, required := slices.Concat([]string{"id"}, numbers), 1+len(dynamics)
	refuse := func(why any) error {
		return fault.Inputf("%s is not replaced, as it is not an arms file in CSV: %v. Name another file, or remove it", path, why)
	}
	t, err := table.Read(path, table.Layout{Required: own[:required], Optional: own[required:], Others: true, Encoding: encoding})
	if err != nil {
		return nil, refuse(err)
	} else if t.Workbook {
		return nil, refuse("it is a workbook")
	}
	for column := len(own); column < t.Columns(); column++ {
		target.columns = append(target.columns, t.Column(column))
	}
	for row := range t.Len() {
		id, err := t.ID(row, 0)
		if err != nil {
			return nil, refuse(err)
		} else if _, twice := target.cells[id]; twice {
			return nil, refuse(t.At(row).Errorf("id %q has a second row", id))
		}
		target.cells[id] = nil
		for column := len(own); column < t.Columns(); column++ {
			target.cells[id] = append(target.cells[id], t.Text(row, column))
		}
	}
	return target, nil
}

// Write writes a cohort's ids and arms so that Read gives them back exactly. If the old file had
// people whom the cohort lacks, note says so, and if they had further cells it is kept under another name.
func (t *Target) Write(c *Cohort) (note string, err error) {
	rows := [][]string{slices.Concat([]string{"id"}, numbers, t.columns)}
	for i, id := range c.IDs {
		row := []string{id}
		for _, field := range c.Arms[i].fields() {
			row = append(row, strconv.FormatFloat(*field+0, 'f', -1, 64))
		}
		further := make([]string, len(t.columns))
		copy(further, t.cells[id])
		rows = append(rows, append(row, further...))
		delete(t.cells, id)
	}
	if len(t.cells) > 0 {
		note = fmt.Sprintf("%s no longer has %d of its ids, which are not in the log", t.path, len(t.cells))
	}
	for _, cells := range t.cells {
		if slices.ContainsFunc(cells, func(cell string) bool { return cell != "" }) {
			kept, err := t.keepOld()
			if err != nil {
				return "", err
			}
			note += "; the old file is kept as " + kept
			break
		}
	}
	return note, atomicfile.Replace(t.path, table.CSV(rows))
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
