package logfile

import (
	"slices"
	"strings"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/table"
)

// Further names a column of the log or the roster, and the flag that asks for it.
type Further struct{ Flag, Name string }

// furtherColumns gathers the cells of the further columns, first from the log and then from the roster.
type furtherColumns []*furtherColumn

type furtherColumn struct {
	*history.Column
	flag         string
	valuesByText map[string]history.Value
}

func newFurtherColumns(wanted []Further) (columns furtherColumns) {
	for _, w := range wanted {
		name := strings.TrimSpace(w.Name)
		if slices.ContainsFunc(columns, func(c *furtherColumn) bool { return table.SameName(c.Name, name) }) {
			continue
		}
		columns = append(columns, &furtherColumn{
			Column:       &history.Column{Name: name, Texts: []string{""}, Places: []fault.Place{{}}},
			flag:         w.Flag,
			valuesByText: map[string]history.Value{},
		})
	}
	return columns
}

func (columns furtherColumns) names() (names []string) {
	for _, c := range columns {
		names = append(names, c.Name)
	}
	return names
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

func (c *furtherColumn) add(values *history.ByLine[history.Value], t *table.Table, row, column int, words Values) {
	text := t.Text(row, column)
	if text == "" {
		return
	}
	value, known := c.valuesByText[text]
	if !known {
		value = c.newValue(t, row, column, words)
		c.valuesByText[strings.Clone(text)] = value
	}
	values.Set(int32(t.At(row).Line), value)
}

// newValue numbers a text that is met for the first time. The word none is a value, as in a column of schooling.
func (c *furtherColumn) newValue(t *table.Table, row, column int, words Values) history.Value {
	name := strings.Clone(t.Name(row, column))
	meaning, given := words[word{text: canonical(name)}]
	if given && meaning == unknown || t.Missing(row, column) && name != history.RestName {
		return history.Blank
	}
	if value, known := c.valuesByText[name]; known {
		return value
	}

	value := history.Value(len(c.Texts))
	c.valuesByText[name] = value
	c.Texts = append(c.Texts, name)
	c.Places = append(c.Places, t.At(row))
	return value
}

// giveTo hands the columns to the log, and refuses one that neither file has.
func (columns furtherColumns) giveTo(log *history.Log) error {
	for _, c := range columns {
		if !c.InLog && !c.InRoster {
			where := log.Path + ", and no --roster is given"
			if log.Roster != "" {
				where = log.Path + " or " + log.Roster
			}
			known := slices.Concat(log.Header, log.RosterHeader)
			return fault.Inputf("%s: %s. It is not in %s", c.flag, fault.Unknown("column", c.Name, known), where)
		}
		log.Further = append(log.Further, c.Column)
	}
	return nil
}
