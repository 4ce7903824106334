package logfile

import (
	"cmp"
	"strings"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/host/internal/cohort/column"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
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
	years      yearWatch
	undated    []history.Event // the rows with an id, and no period, play or outcome
	totals     []int           // the lines that sum up the others

	sheet     sheet           // the table that is being scanned
	from1904  bool            // as all tables have it
	drawLines map[int32]int32 // by period's text, the first row that has a draw and is not filled in

	answered history.ByLine[int] // by period's text, how many cells of the outcome are filled in

	actions       actionReader
	lists         []listReader
	amounts       amountReader
	probabilities probabilityColumns
	outcomeWords  columnWords
	availability  availability
	further       furtherColumns
}

func newScanner(format Format) *scanner {
	var lists []listReader
	column := firstProbabilityColumn + len(format.Probabilities)
	for _, list := range format.Lists {
		lists = append(lists, listReader{ListColumn: list, column: column})
		column++
	}
	return &scanner{
		lists:         lists,
		drawLines:     map[int32]int32{},
		actions:       actionReader{kinds: format.Kinds, values: format.Values, byText: map[string]int{}},
		probabilities: make(probabilityColumns, len(format.Probabilities)),
		availability:  availability{column: column},
		further:       newFurtherColumns(format.Further),
		format:        format,
		peopleByID:    map[string]int32{},
		periods:       newPeriodTexts(format.Columns.Period),
	}
}

func (s *scanner) add(t *table.Table) error {
	if t != s.sheet.table {
		if err := s.startSheet(t); err != nil {
			return err
		}
	}
	line := int(t.Line(scanned))
	blank := t.Missing(scanned, playedColumn) && t.Missing(scanned, outcomeColumn)
	if blank && t.Text(scanned, idColumn) == "" { // a date that waits for its rows
		t.Void = append(t.Void, t.At(scanned).Line)
		return nil
	}
	if blank && t.Missing(scanned, periodColumn) && namesATotal(t.Text(scanned, idColumn)) {
		s.totals = append(s.totals, line)
		return nil
	}
	person, err := s.person(t)
	if err != nil {
		return err
	}
	s.further.addLogRow(t, s.firstFurtherColumn(), s.format.Values)
	e := history.Event{Line: int32(line), Person: person, Blank: blank}
	if t.Missing(scanned, periodColumn) {
		if !blank {
			return t.At(scanned).Errorf("%s has no value", t.Column(periodColumn))
		}
		s.undated = append(s.undated, e)
		return nil
	}

	available := s.availability.read(t, s.format.Values)
	if err := s.readAnswers(&e, t, available); err != nil {
		return err
	}
	if available { // for anyone else, trials write 0 or the usual chance
		if err := s.probabilities.read(t, s.format.Kinds.Count() > 1); err != nil {
			return err
		}
	}
	for i := range s.lists {
		if err := s.lists[i].read(t, s.format); err != nil {
			return err
		}
	}
	if e.Played() && !available {
		s.availability.contacted = append(s.availability.contacted, line)
	}
	if err := s.readPeriod(&e, t); err != nil {
		return err
	}
	s.watchSheet(e)

	if s.events == nil {
		s.events = make([]history.Event, 0, t.Expected)
	}
	s.events = append(s.events, e)
	return nil
}

// person returns the number of the row's person, who may be new.
func (s *scanner) person(t *table.Table) (int32, error) {
	// Most cells are an id as it stands. One that starts with ' or = may be the guarded form of another,
	// and a workbook's may show more than its value.
	text := t.Text(scanned, idColumn)
	if number, known := s.peopleByID[text]; known && !t.Workbook && text[0] != '\'' && text[0] != '=' {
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

// readPeriod sets an event's Round to the number of its period's text.
func (s *scanner) readPeriod(e *history.Event, t *table.Table) error {
	if s.format.Columns.Year == "" {
		e.Round = s.periods.add(t.Text(scanned, periodColumn), e.Line)
		s.years.add(t, e.Person, e.Round)
		return nil
	}
	text, err := withYear(t, s.firstFurtherColumn()+len(s.further))
	if err != nil {
		return err
	}
	e.Round = s.periods.add(text, e.Line)
	return nil
}

// readAnswers sets an event's play and outcome.
func (s *scanner) readAnswers(e *history.Event, t *table.Table, available bool) error {
	action, actionKnown, err := s.actions.read(t)
	if err != nil {
		return err
	}
	if !actionKnown && saysNoContact(t) {
		actionKnown = true
		e.Blank = false
	}
	outcome, err := s.readOutcome(t)
	if err != nil {
		return err
	}
	if !actionKnown && outcome != unknown && !e.Blank && available {
		text := t.Text(scanned, playedColumn)
		return t.At(scanned).Errorf("%s is %.40q, but the row has an outcome; if that means no, give %s",
			t.Column(playedColumn), text, column.Meaning("played", cmp.Or(text, "blank"), "0"))
	}

	e.Action = uint8(action)
	e.Observed = outcome != unknown
	e.Success = outcome == yes
	// The user's words can make empty cells a yes, and filled ones nothing.
	switch {
	case e.Played() || e.Success:
		e.Blank = false
	case outcome == unknown && (!actionKnown || !available): // as no contact could be made, a no adds nothing
		e.Blank = true
	}
	return nil
}

// readOutcome returns what a row's outcome comes to, and keeps its amount.
func (s *scanner) readOutcome(t *table.Table) (outcome answer, err error) {
	if s.format.Amounts {
		outcome, err = s.amounts.read(t, s.format.Values)
	} else {
		outcome, err = s.format.Values.answer(t, scanned, outcomeColumn, "outcome")
	}
	if !s.format.Amounts || outcome == unknown {
		s.outcomeWords.add(t.Text(scanned, outcomeColumn), outcome, "outcome", s.format.Values)
	}
	return outcome, err
}

// finish says what only the whole of a column shows.
func (s *scanner) finish(log *history.Log, t *table.Scanned) error {
	if t.Parts != nil {
		s.endSheet()
	}
	for i := range s.lists {
		if err := s.lists[i].giveTo(log); err != nil {
			return err
		}
	}
	for i, c := range s.further {
		c.InLog = t.Has(s.firstFurtherColumn() + i)
	}
	s.availability.giveTo(log, s.format.Values)
	s.actions.warnOfSpellings(log)
	log.Reversal = s.outcomeWords.reversal()
	log.BlanksAsZero = s.outcomeWords.blanksAsZero("outcome")
	if s.format.Amounts {
		return s.amounts.giveTo(log, s.outcomeWords[unknown])
	}
	return nil
}

func (s *scanner) whyUndatedIsSkipped() string {
	if s.further.anyInLog() {
		return "with no period, whose further columns alone are read"
	}
	return "with an id and nothing else"
}

func (s *scanner) firstFurtherColumn() int { return s.availability.column + 1 }

// periodTexts gathers the distinct texts of a column of periods.
type periodTexts struct {
	calendar.Column
	lines   []int32 // where each text first stands
	numbers map[string]int32
}

func newPeriodTexts(name string) *periodTexts {
	return &periodTexts{Column: calendar.Column{Name: name}, numbers: map[string]int32{}}
}

// in returns the column, given the source of its lines.
func (p *periodTexts) in(source table.Source, from1904 bool) calendar.Column {
	column := p.Column
	column.File = source.Path
	column.From1904 = from1904
	column.At = func(text int) fault.Place { return source.AtLine(int(p.lines[text])) }
	return column
}

// add returns the number of a text, which stands on a line.
func (p *periodTexts) add(text string, line int32) int32 {
	if number, known := p.numbers[text]; known {
		return number
	}
	text = strings.Clone(text)
	number := int32(len(p.Texts))
	p.numbers[text] = number
	p.Texts = append(p.Texts, text)
	p.lines = append(p.lines, line)
	return number
}
