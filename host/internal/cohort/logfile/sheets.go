package logfile

import (
	"math"
	"slices"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/numeric"
	"cobrah/internal/table"
)

// sheet is one table of a log, while it is scanned. A log that is a file has only one.
type sheet struct {
	table       *table.Table
	firstEvent  int
	hasOutcomes bool // whether any cell of that column is filled in
	drawnPlace  int  // that of the column drawn in the header, or -1
}

// startSheet is called with each table's first row.
func (s *scanner) startSheet(t *table.Table) error {
	if before := s.sheet.table; before != nil {
		if before.From1904 != t.From1904 {
			return t.At(scanned).Errorf("of this table and %s, only one counts days from 1904, "+
				"so a number would be two dates; save that workbook as .csv", before.Path)
		}
		s.endSheet()
		s.years.moveTo(t)
	}
	s.from1904 = t.From1904
	isDrawn := func(name string) bool { return table.SameName(name, history.DrawnColumn) }
	s.sheet = sheet{table: t, firstEvent: len(s.events), drawnPlace: slices.IndexFunc(t.Header, isDrawn)}
	return nil
}

// watchSheet takes in how far the scanned row is filled in.
func (s *scanner) watchSheet(e history.Event) {
	t := s.sheet.table
	if !t.Missing(scanned, outcomeColumn) {
		s.sheet.hasOutcomes = true
		s.answered.Set(e.Round, s.answered.At(e.Round)+1)
	}
	if e.Blank && s.drawLines[e.Round] == 0 {
		if drawn, _ := t.Unread(s.sheet.drawnPlace); drawn != "" {
			s.drawLines[e.Round] = e.Line
		}
	}
}

// endSheet takes the outcomes of a folder's sheet that has none to be still to come,
// even if the user has given blanks a meaning.
func (s *scanner) endSheet() {
	if s.sheet.hasOutcomes {
		return
	}
	for i := s.sheet.firstEvent; i < len(s.events); i++ {
		s.events[i].Observed = false
		s.events[i].Success = false
	}
}

// leastExpected is how many filled cells some rows must lead one to expect, for having none to be no accident.
// The probability of that is about one in a thousand.
const leastExpected = 7

// awaitLastOutcomes is [scanner.endSheet] for the last periods of any log. Where blanks are failures,
// a period without one filled cell may be real, so it must be too large for that.
func (s *scanner) awaitLastOutcomes(rows *datedRows) {
	lastAnswered := math.MinInt
	filled := 0
	for text, cells := range s.answered {
		if cells > 0 {
			filled += cells
			lastAnswered = max(lastAnswered, rows.moments[text].Period)
		}
	}
	var earlier, later int
	for _, e := range rows.events {
		if rows.period(e) > lastAnswered {
			later += numeric.IndicatorInt(e.Observed)
		} else {
			earlier += numeric.IndicatorInt(e.Observed)
		}
	}
	if later*filled <= leastExpected*earlier {
		return
	}
	for i, e := range rows.events {
		if rows.period(e) > lastAnswered {
			rows.events[i].Observed = false
			rows.events[i].Success = false
		}
	}
}

// joinAtFirstSheet starts the time of each person whose first row is on a folder's sheet, as a sheet has everyone.
func joinAtFirstSheet(log *history.Log, tables *table.Scanned) {
	isSheet := map[string]bool{}
	for _, t := range tables.Tables {
		isSheet[t.Path] = tables.Parts != nil && table.HasName(t.Header, history.DrawnColumn)
	}
	for i := range log.People {
		if p := &log.People[i]; len(p.Events) > 0 && isSheet[log.At(p.Events[0]).File] {
			p.Joined = int(p.Events[0].Round)
			p.KnownStart = true
		}
	}
}

// findUnfilledSheet looks for a draw that has been made for the round after the log.
func (s *scanner) findUnfilledSheet(log *history.Log, moments []calendar.Moment) {
	for text, moment := range moments {
		if line := s.drawLines[int32(text)]; line > 0 && moment.Period == log.Origin+log.Rounds+1 {
			log.UnfilledSheet = log.AtLine(int(line))
			return
		}
	}
}
