package logfile

import (
	"slices"
	"strings"

	"cobrah/host/internal/cohort/column"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/table"
)

// Further names a column of the log or the roster, and the flag that asks for it.
// After --features, the name may end in a colon and the column's kind.
type Further struct{ Flag, Name string }

// split returns the name without a kind, and that kind. ok is false if it can have none.
func (f Further) split() (name, kind string, ok bool) {
	colon := strings.LastIndexByte(f.Name, ':')
	if colon <= 0 || f.Flag != column.FeaturesFlag {
		return "", "", false
	}
	return strings.TrimSpace(f.Name[:colon]), strings.ToLower(strings.TrimSpace(f.Name[colon+1:])), true
}

// furtherColumns gathers the cells of the further columns, first from the log and then from the roster.
type furtherColumns []*furtherColumn

// furtherColumn is a column whose cells have no meaning yet. Until [furtherColumn.read] gives them one,
// its OfLog and OfRoster hold the number of each cell's spelling, from 1.
type furtherColumn struct {
	*history.Column
	flags     []string // that name it
	spellings []column.Spelling
	byText    map[string]history.Value
}

// newFurtherColumns has a column for each name that may be meant: zip:category may be a header's whole name.
func newFurtherColumns(wanted []Further) (columns furtherColumns) {
	for _, w := range wanted {
		names := []string{strings.TrimSpace(w.Name)}
		if name, _, ok := w.split(); ok {
			names = append(names, name)
		}
		for _, name := range names {
			if columns.named(name) == nil {
				columns = append(columns, &furtherColumn{
					Column: &history.Column{Name: name},
					byText: map[string]history.Value{},
				})
			}
		}
	}
	return columns
}

func (columns furtherColumns) named(name string) *furtherColumn {
	for _, c := range columns {
		if table.SameName(c.Name, name) {
			return c
		}
	}
	return nil
}

func (columns furtherColumns) names() (names []string) {
	for _, c := range columns {
		names = append(names, c.Name)
	}
	return names
}

func (columns furtherColumns) anyInLog() bool {
	return slices.ContainsFunc(columns, func(c *furtherColumn) bool { return c.InLog })
}

// addLogRow takes in a row of the log, whose table numbers the further columns from first on.
func (columns furtherColumns) addLogRow(t *table.Table, first int, words Values) {
	for i, c := range columns {
		c.add(&c.OfLog, t, scanned, first+i, words)
	}
}

// addRoster takes in the whole roster, whose table numbers the further columns from first on.
func (columns furtherColumns) addRoster(t *table.Table, first int, words Values) {
	for i, c := range columns {
		c.InRoster = t.Has(first + i)
		for row := range t.Len() {
			c.add(&c.OfRoster, t, row, first+i, words)
		}
	}
}

// add takes in a cell, unless it is empty or the user has said that it has no value.
func (c *furtherColumn) add(cells *history.ByLine[history.Value], t *table.Table, row, place int, words Values) {
	if !t.Has(place) {
		return
	}
	shown := t.Shown(row, place)
	spelling, known := c.byText[shown]
	if !known {
		spelling = c.addSpelling(t, row, place, words)
		c.byText[strings.Clone(shown)] = spelling
	}
	if spelling != history.Blank {
		c.spellings[spelling-1].Count++
		cells.Set(t.Line(row), spelling)
	}
}

func (c *furtherColumn) addSpelling(t *table.Table, row, place int, words Values) history.Value {
	text := t.Label(row, place)
	if numeral, ok := table.ParseNumeral(text); ok && numeral.Unit != "" {
		text = t.Name(row, place) // a workbook's style may have put the unit there
	}
	text = words.inFurtherColumn(text, c.Name)
	if text == "" {
		return history.Blank
	}
	c.spellings = append(c.spellings, column.Spelling{
		Cell:     table.Cell{Text: strings.Clone(text), At: t.At(row), UsualMark: t.UsualMark()},
		From1904: t.From1904,
	})
	return history.Value(len(c.spellings))
}

// giveTo reads the columns that the flags name, and hands them to the log.
func (columns furtherColumns) giveTo(log *history.Log, wanted []Further, rows logRows) error {
	for _, w := range wanted {
		if err := columns.resolve(w, log); err != nil {
			return err
		}
	}
	for _, c := range columns {
		if c.flags == nil {
			continue
		}
		if err := c.read(log); err != nil {
			return err
		}
		rows.carryValues(log, c.Column)
		log.Further = append(log.Further, c.Column)
	}
	return nil
}

var columnKinds = []string{string(history.Number), string(history.Category), string(history.Date), string(history.Set)}

// resolve finds the column that a flag names, and gives it the flag's kind. It refuses one that neither file has.
func (columns furtherColumns) resolve(w Further, log *history.Log) error {
	c := columns.named(w.Name)
	name, kind, hasKind := w.split()
	hasKind = hasKind && !c.InLog && !c.InRoster
	if hasKind {
		c = columns.named(name)
	}
	if !c.InLog && !c.InRoster {
		where := log.Path + ", and no --roster is given"
		if log.Roster != "" {
			where = log.Path + " or " + log.Roster
		}
		known := slices.Concat(log.Header, log.RosterHeader)
		return fault.Inputf("%s: %s. It is not in %s", w.Flag, fault.Unknown("column", c.Name, known), where)
	}

	c.flags = append(c.flags, w.Flag)
	switch {
	case !hasKind:
		return nil
	case !slices.Contains(columnKinds, kind):
		return fault.Inputf("%s %s: %s", w.Flag, w.Name, fault.Unknown("kind of column", kind, columnKinds))
	case c.KindGiven && c.Kind != history.ColumnKind(kind):
		return fault.Inputf("%s gives %s two kinds, %s and %s; keep one", w.Flag, c.Name, c.Kind, kind)
	}
	c.Aliases = append(c.Aliases, w.Name)
	c.Kind = history.ColumnKind(kind)
	c.KindGiven = true
	return nil
}

// read puts each cell's value in place of its spelling.
func (c *furtherColumn) read(log *history.Log) error {
	valueOf, err := column.Read(c.Column, c.spellings, c.flags, log)
	if err != nil {
		return err
	}
	for _, cells := range []history.ByLine[history.Value]{c.OfLog, c.OfRoster} {
		for line, spelling := range cells {
			if spelling != history.Blank {
				cells[line] = valueOf[spelling-1]
			}
		}
	}
	return nil
}
