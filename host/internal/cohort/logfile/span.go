package logfile

import (
	"slices"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/limit"
)

// datedRows is a log's rows before they are merged. An event's Round is still the number of its period's text.
type datedRows struct {
	events  []history.Event
	texts   []string
	moments []calendar.Moment // of each text
}

// period returns an event's period in the calendar.
func (d *datedRows) period(e history.Event) int { return d.moments[e.Round].Period }

// setSpan finds the log's first and last period, and drops the blank rows after it. A counted period
// is its own round, unless the log counts from 0. Dates count from the first one's period.
func setSpan(log *history.Log, rows *datedRows) error {
	if len(rows.events) == 0 {
		return nil
	}
	first := slices.MinFunc(rows.moments, func(a, b calendar.Moment) int { return a.Period - b.Period }).Period
	last := first - 1
	for _, e := range rows.events {
		if !e.Blank {
			last = max(last, rows.period(e))
		}
	}

	rows.noteNextRows(log, last+1)
	skip(log, rows.dropAfter(last), "with neither a play nor an outcome, after the last period that has one")
	if err := refuseStrays(log, rows); err != nil {
		return err
	}

	log.Origin = first - 1
	if log.Calendar.Counted() && first > 0 {
		log.Origin = 0
	}
	log.First = first - log.Origin
	log.Rounds = last - log.Origin
	log.Settled = log.Rounds
	if max(log.First, log.Rounds) > limit.Periods {
		return tooManyRounds(log, rows)
	}
	if log.First > 1 {
		log.Notef("%s starts at period %d, so everyone rests in the periods before it", log.Path, first)
	}
	return nil
}

// noteNextRows keeps what rows that are ready for the period after the log say of it.
func (d *datedRows) noteNextRows(log *history.Log, next int) {
	for _, e := range d.events {
		if d.period(e) == next {
			p := &log.People[e.Person]
			p.NextLine = e.Line
			p.Away = p.Away || !log.Available(e)
		}
	}
}

// dropAfter removes the rows that are later than a period, and returns their lines.
func (d *datedRows) dropAfter(last int) (lines []int) {
	kept := d.events[:0]
	for _, e := range d.events {
		if d.period(e) > last {
			lines = append(lines, int(e.Line))
		} else {
			kept = append(kept, e)
		}
	}
	d.events = kept
	return lines
}

// tooManyRounds blames the first text that lies beyond the limit.
func tooManyRounds(log *history.Log, rows *datedRows) error {
	text := slices.IndexFunc(rows.moments, func(m calendar.Moment) bool { return m.Period-log.Origin > limit.Periods })
	at := log.File()
	if i := slices.IndexFunc(rows.events, func(e history.Event) bool { return int(e.Round) == text }); i >= 0 {
		at = log.At(rows.events[i])
	}
	return at.Errorf("%s is %q, which is round %d; the limit is %d",
		log.Columns.Period, rows.texts[text], rows.moments[text].Period-log.Origin, limit.Periods)
}
