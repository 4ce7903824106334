package logfile

import (
	"strings"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/limit"
	"cobrah/internal/table"
)

// scanned is the row that a scan of a table shows.
const scanned = 0

// scanner takes in a log's rows one at a time. It clones each text that it keeps, as a cell holds its whole row.
//
// What a period's text means is known only once all have been seen. Until then an event's
// Round is the number of that text.
type scanner struct {
	format     Format
	events     []history.Event
	people     []history.Person
	peopleByID map[string]int32
	periods    *periodTexts
	undated    []int     // the lines that have an id and nothing else
	chances    []float64 // by line
}

func newScanner(path string, format Format) *scanner {
	return &scanner{
		format:     format,
		peopleByID: map[string]int32{},
		periods:    newPeriodTexts(table.Name(path), format.Columns.Period),
	}
}

func (s *scanner) add(t *table.Table) error {
	line := t.At(scanned).Line
	blank := t.Missing(scanned, playedColumn) && t.Missing(scanned, outcomeColumn)
	if blank && t.Text(scanned, idColumn) == "" { // a date that waits for its rows
		t.Void = append(t.Void, line)
		return nil
	}
	person, err := s.person(t)
	if err != nil {
		return err
	}
	if t.Missing(scanned, periodColumn) {
		if !blank {
			return t.At(scanned).Errorf("%s has no value", t.Column(periodColumn))
		}
		s.undated = append(s.undated, line)
		return nil
	}

	e := history.Event{Line: int32(line), Person: person, Blank: blank}
	if err := s.readAnswers(&e, t); err != nil {
		return err
	}
	if err := s.readChance(t); err != nil {
		return err
	}
	e.Round = s.periods.add(t, scanned, periodColumn)

	if s.events == nil {
		s.events = make([]history.Event, 0, t.Expected)
	}
	s.events = append(s.events, e)
	return nil
}

// person returns the number of the row's person, who may be new.
func (s *scanner) person(t *table.Table) (int32, error) {
	// Most cells are an id as it stands. One that starts with ' or = may be the guarded form of another.
	text := t.Text(scanned, idColumn)
	if number, known := s.peopleByID[text]; known && text[0] != '\'' && text[0] != '=' {
		return number, nil
	}
	id, err := t.ID(scanned, idColumn)
	if err != nil {
		return 0, err
	}
	if number, known := s.peopleByID[id]; known {
		return number, nil
	}

	if len(s.people) == limit.Arms {
		return 0, t.At(scanned).Errorf("more people than the limit of %d", limit.Arms)
	}
	number := int32(len(s.people))
	id = strings.Clone(id)
	s.peopleByID[id] = number
	s.people = append(s.people, history.Person{ID: id, First: t.At(scanned), Joined: 1})
	return number, nil
}

// readAnswers sets an event's play and outcome.
func (s *scanner) readAnswers(e *history.Event, t *table.Table) error {
	played, err := s.format.Values.answer(t, scanned, playedColumn, "played")
	if err != nil {
		return err
	}
	outcome, err := s.format.Values.answer(t, scanned, outcomeColumn, "outcome")
	if err != nil {
		return err
	}
	if played == unknown && outcome != unknown && !e.Blank {
		return t.At(scanned).Errorf("%s is %.40q, but the row has an outcome; if that means no, "+
			"give --values played:blank=0 or the like", t.Column(playedColumn), t.Text(scanned, playedColumn))
	}

	e.Played = played == yes
	e.Observed = outcome != unknown
	e.Success = outcome == yes
	// The user's words can make empty cells a yes, and filled ones nothing.
	switch {
	case e.Played || e.Success:
		e.Blank = false
	case played == unknown && outcome == unknown:
		e.Blank = true
	}
	return nil
}

func (s *scanner) readChance(t *table.Table) error {
	if s.format.Chance == "" || t.Missing(scanned, chanceColumn) {
		return nil
	}
	chance, err := t.Number(scanned, chanceColumn)
	if err != nil {
		return err
	}
	at := t.At(scanned)
	if chance <= 0 || chance >= 1 {
		return at.Errorf("%s is %g; it must be above 0 and below 1, as a certain choice cannot show what the other "+
			"would have brought. Leave it empty in rows that were not drawn at random", t.Column(chanceColumn), chance)
	}

	for len(s.chances) < at.Line {
		s.chances = append(s.chances, 0)
	}
	s.chances = append(s.chances, chance)
	return nil
}

// periodTexts gathers the distinct texts of a column of periods.
type periodTexts struct {
	calendar.Column
	numbers map[string]int32
}

func newPeriodTexts(file, name string) *periodTexts {
	return &periodTexts{Column: calendar.Column{File: file, Name: name}, numbers: map[string]int32{}}
}

// add returns the number of a cell's text.
func (p *periodTexts) add(t *table.Table, row, column int) int32 {
	if number, known := p.numbers[t.Text(row, column)]; known {
		return number
	}
	text := strings.Clone(t.Text(row, column))
	number := int32(len(p.Texts))
	p.numbers[text] = number
	p.Texts = append(p.Texts, text)
	p.Lines = append(p.Lines, int32(t.At(row).Line))
	return number
}
