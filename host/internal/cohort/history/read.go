package history

import (
	"cmp"
	"slices"
	"strings"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/internal/limit"
	"cobrah/internal/table"
)

// Columns are the names that a log's columns have unless the user gives others.
var Columns = [...]string{"id", "period", "played", "outcome"}

const (
	idColumn = iota
	periodColumn
	playedColumn
	outcomeColumn
	chanceColumn
)

// Format says how to read a log.
type Format struct {
	calendar.Options
	Columns  [len(Columns)]string
	Values   Values
	Combine  string // one of Combinations, or empty to refuse rows that differ
	Encoding string
	Roster   string // the path of one, if any
	// OnlyRows says that nobody is listed in a period without a row of theirs, so that people may come and go.
	OnlyRows bool
	Chance   string // the column, if any, with each row's chance of being played
}

// Read reads the log at path, and checks its shape.
func Read(path string, format Format) (*Log, error) {
	s := scanner{Format: format, numbers: map[string]int32{}, times: newTimes(table.Name(path), format.Columns[periodColumn])}
	layout := table.Layout{Required: format.Columns[:], Encoding: format.Encoding, Hint: hint}
	if format.Chance != "" {
		layout.Required = append(layout.Required, format.Chance)
		layout.Hint = func(header []string) string {
			return hint(header) + "; --probability takes a number, or the column that has one for each row"
		}
	}
	t, err := table.Scan(path, layout, s.row)
	if err != nil {
		return nil, err
	}
	l := &Log{Path: t.Path, People: s.people, Remarks: t.Remarks, columns: format.Columns, chances: s.chances}
	l.skip(t.Void, "with nothing in the log's columns, or the header again")
	l.skip(s.undated, "with an id and nothing else")
	var moments []calendar.Moment
	if l.calendar, moments, err = calendar.Read(s.times.Column, format.Options); err != nil {
		return nil, err
	}
	l.Warnings = append(l.Warnings, l.calendar.Warnings...)
	events, err := l.setTimeline(s.events, moments, s.times.Texts)
	if err != nil {
		return nil, err
	}
	if err := l.merge(events, moments, format.Combine); err != nil {
		return nil, err
	}
	if format.Roster != "" {
		if err := l.readRoster(format); err != nil {
			return nil, err
		}
	}
	slices.SortFunc(l.People, func(a, b Person) int { return cmp.Compare(a.ID, b.ID) })
	l.checkTimeline()
	l.checkValues()
	if l.checkIDs(t.Header) && !format.OnlyRows {
		l.checkPresence()
	}
	return l, nil
}

func hint(header []string) string {
	times := slices.DeleteFunc(slices.Clone(header), func(name string) bool { return !calendar.Names(name) && !numbered(name, header) })
	if len(times) >= 3 && 2*len(times) >= len(header) {
		return "this looks like a wide table, with a column for each period. Reshape it to a row for each person and period, as pandas' melt or R's pivot_longer does"
	}
	return "name the columns with --columns id=..,period=..,played=..,outcome=.."
}

// numbered reports whether a name differs from another of the header only in its digits.
func numbered(name string, header []string) bool {
	stem := func(name string) string {
		return strings.Join(strings.FieldsFunc(name, func(r rune) bool { return r >= '0' && r <= '9' }), "#")
	}
	return slices.ContainsFunc(header, func(other string) bool { return other != name && stem(other) == stem(name) })
}

// times gathers the distinct texts of a column of periods.
type times struct {
	calendar.Column
	numbers map[string]int32
}

func newTimes(file, name string) *times {
	return &times{calendar.Column{File: file, Name: name}, map[string]int32{}}
}

// add returns the number of a cell's text.
func (c *times) add(t *table.Table, row, column int) int32 {
	number, known := c.numbers[t.Text(row, column)]
	if !known {
		text := strings.Clone(t.Text(row, column))
		number, c.numbers[text] = int32(len(c.Texts)), int32(len(c.Texts))
		c.Texts, c.Lines = append(c.Texts, text), append(c.Lines, int32(t.At(row).Line))
	}
	return number
}

// scanner takes in rows. Until they are merged, an event's Round is the number of its period's text.
type scanner struct {
	Format
	events  []Event
	people  []Person
	numbers map[string]int32 // of people, by id
	times   *times
	undated []int
	chances []float64
}

func (s *scanner) row(t *table.Table) (err error) {
	e := Event{Line: int32(t.At(0).Line), blank: t.Missing(0, playedColumn) && t.Missing(0, outcomeColumn)}
	if t.Text(0, idColumn) == "" && e.blank { // a date that waits for its rows
		t.Void = append(t.Void, int(e.Line))
		return nil
	}
	if e.person, err = s.person(t); err != nil {
		return err
	}
	if t.Missing(0, periodColumn) && e.blank {
		s.undated = append(s.undated, int(e.Line))
		return nil
	} else if t.Missing(0, periodColumn) {
		return t.At(0).Errorf("%s has no value", t.Column(periodColumn))
	}
	if err := s.Values.fill(&e, t); err != nil {
		return err
	}
	if err := s.chance(e, t); err != nil {
		return err
	}
	if e.Round = s.times.add(t, 0, periodColumn); s.events == nil {
		s.events = make([]Event, 0, t.Expected)
	}
	s.events = append(s.events, e)
	return nil
}

func (s *scanner) person(t *table.Table) (int32, error) {
	// Most cells are an id as it stands. One that starts with a guard may be the form of another.
	text := t.Text(0, idColumn)
	if number, known := s.numbers[text]; known && text[0] != '\'' && text[0] != '=' {
		return number, nil
	}
	id, err := t.ID(0, idColumn)
	if err != nil {
		return 0, err
	}
	number, known := s.numbers[id]
	if !known {
		if len(s.people) == limit.Arms {
			return 0, t.At(0).Errorf("more people than the limit of %d", limit.Arms)
		}
		number, id = int32(len(s.people)), strings.Clone(id)
		s.numbers[id], s.people = number, append(s.people, Person{ID: id, First: t.At(0), Joined: 1})
	}
	return number, nil
}

func (s *scanner) chance(e Event, t *table.Table) error {
	if s.Chance == "" || t.Missing(0, chanceColumn) {
		return nil
	}
	chance, err := t.Number(0, chanceColumn)
	if err != nil {
		return err
	} else if chance <= 0 || chance >= 1 {
		return t.At(0).Errorf("%s is %g; it must be above 0 and below 1, as a certain choice cannot show what the other would have brought. Leave it empty in rows that were not drawn at random",
			t.Column(chanceColumn), chance)
	}
	s.chances = append(append(s.chances, make([]float64, max(0, int(e.Line)-len(s.chances)))...), chance)
	return nil
}
