package logfile

import (
	"cmp"
	"slices"

	"cobrah/host/internal/cohort/history"
)

// logRow is where a row of the log stands in its person's time.
type logRow struct {
	line, period int32 // the period is the number of its text, or undated
	blank        bool  // it has neither a play nor an outcome
}

// undated is the period of a row that has none, such as one with a person's answers at enrolment.
const undated = -1

// logRows is all rows of a log, those that become no event too.
type logRows struct {
	byID  map[string][]logRow // in order of time
	dated *datedRows
}

// rowsByPerson must see the rows before any is dropped or merged.
func rowsByPerson(people []history.Person, dated *datedRows, undatedRows []history.Event) logRows {
	rows := make([][]logRow, len(people))
	for _, e := range undatedRows {
		rows[e.Person] = append(rows[e.Person], logRow{line: e.Line, period: undated, blank: true})
	}
	for _, e := range dated.events {
		rows[e.Person] = append(rows[e.Person], logRow{line: e.Line, period: e.Round, blank: e.Blank})
	}

	all := logRows{byID: make(map[string][]logRow, len(people)), dated: dated}
	for person, own := range rows {
		slices.SortStableFunc(own, all.compareTimes)
		all.byID[people[person].ID] = own
	}
	return all
}

func (r logRows) compareTimes(a, b logRow) int {
	if a.period == undated || b.period == undated {
		return cmp.Compare(min(a.period, 0), min(b.period, 0))
	}
	return r.dated.compareTimes(a.period, b.period)
}

// carryValues keeps what a column says in rows that are no event: those that are undated, merged or skipped.
// Such a value holds from its row on, so it fills the person's next event if that has none, or else is pending.
// A blank row, such as a handover, says nothing of the contact before it.
func (r logRows) carryValues(log *history.Log, c *history.Column) {
	if !c.InLog {
		return
	}
	c.Pending = map[string]history.Value{}
	for i := range log.People {
		p := &log.People[i]
		carried := history.Blank
		var last logRow // of the events so far
		for _, row := range r.byID[p.ID] {
			value := c.OfLog.At(row.line)
			if row.period == undated {
				carried = cmp.Or(value, carried)
				continue
			}

			round := r.dated.moments[row.period].Period - log.Origin
			event, hasEvent := p.Row(round)
			isMerged := hasEvent && event.Line == last.line
			switch {
			case round > log.Rounds+1:
			case round == log.Rounds+1 && value != history.Blank:
				c.OfLog.Set(p.NextLine, value)
			case hasEvent && event.Line == row.line:
				c.OfLog.Set(row.line, cmp.Or(value, carried))
				carried = history.Blank
				last = row
			case isMerged && value != history.Blank && value == c.InRow(event):
				carried = history.Blank
			case isMerged && c.InRow(event) == history.Blank && (!row.blank || r.compareTimes(row, last) == 0):
				c.OfLog.Set(event.Line, value)
			default:
				carried = cmp.Or(value, carried)
			}
		}
		if carried != history.Blank {
			c.Pending[p.ID] = carried
		}
	}
	r.warnOfLateUndatedRow(log, c)
}

// warnOfLateUndatedRow warns of an undated row that stands below a person's dated ones and contradicts them.
// It is read as their first row, and may be meant as their last.
func (r logRows) warnOfLateUndatedRow(log *history.Log, c *history.Column) {
	for i := range log.People {
		p := &log.People[i]
		if len(p.Events) == 0 {
			continue
		}
		lastEvent := p.Events[len(p.Events)-1]
		for _, row := range r.byID[p.ID] {
			if row.period != undated {
				break
			}
			value := c.OfLog.At(row.line)
			if value != history.Blank && row.line > lastEvent.Line && value != c.Now(p) {
				log.Warnf(log.AtLine(int(row.line)), "%s is %q in a row with no %s, which counts as the first of %q, "+
					"so the later %q holds. If the row is the latest, date it",
					c.Name, c.Texts[value], log.Columns.Period, p.ID, c.Texts[c.Now(p)])
				return
			}
		}
	}
}
