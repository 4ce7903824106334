// Package logfile reads a log and its roster. It accounts for every row: each is used, merged or skipped.
package logfile

import (
	"cmp"
	"slices"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/table"
	"cobrah/internal/wording"
)

// Format says how to read a log.
type Format struct {
	calendar.Options
	Columns       history.Columns
	Values        Values
	Combine       string // one of Combinations, or empty to refuse rows that differ
	Encoding      string
	Roster        string        // the path of one, if any
	Kinds         history.Kinds // the words of played, if they are kinds of contact
	Probabilities []string      // the columns, if any, with each row's probability of a contact or of a kind of one
	Lists         []ListColumn  // which become the log's Lists
	Amounts       bool          // outcomes are amounts
	Once          bool          // a success can happen once
	Further       []Further     // other columns to read, which [history.Log.Column] then gives
}

// Read reads the log at path, which is a file, a folder of sheets, or "-" for standard input.
func Read(path string, format Format) (*history.Log, error) {
	if err := checkCombination(format); err != nil {
		return nil, err
	}
	if err := checkRosterIsGiven(format); err != nil {
		return nil, err
	}
	rows := newScanner(format)
	t, err := table.ScanAll(path, layoutOf(format, rows.further.names(), table.IsFolder(path)), rows.add)
	if err != nil {
		return nil, err
	}
	if err := checkSheets(t, format); err != nil {
		return nil, err
	}
	log := &history.Log{
		Remarks:       t.Remarks,
		Path:          t.Path,
		Sheets:        t.Parts,
		Header:        t.Header,
		Columns:       format.Columns,
		People:        rows.people,
		Kinds:         format.Kinds,
		HasAmounts:    format.Amounts,
		Once:          format.Once,
		Probabilities: rows.probabilities,
	}
	if err := rows.finish(log, t); err != nil {
		return nil, err
	}
	skip(log, t.Void, "with nothing in the log's columns, or the header again")
	skip(log, rows.totals, "with the label of a total")
	var undatedLines []int
	for _, e := range rows.undated {
		undatedLines = append(undatedLines, int(e.Line))
	}
	skip(log, undatedLines, rows.whyUndatedIsSkipped())

	var moments []calendar.Moment
	log.Calendar, moments, err = calendar.Read(rows.periods.in(t.Source, rows.from1904), format.Options)
	if err != nil {
		return nil, err
	}
	log.Warnings = append(log.Warnings, log.Calendar.Warnings...)

	dated := &datedRows{events: rows.events, moments: moments, texts: rows.periods.Texts}
	var all logRows
	if rows.further.anyInLog() {
		all = rowsByPerson(log.People, dated, rows.undated)
	}
	if err := setSpan(log, dated); err != nil {
		return nil, rows.years.explain(err)
	}
	rows.findUnfilledSheet(log, moments)
	rows.awaitLastOutcomes(dated)
	if err := merge(log, dated, format.Combine); err != nil {
		return nil, rows.years.explain(err)
	}
	if rows.years.sign != "" {
		log.Warnf(log.File(), "%s", rows.years.sign)
	}
	joinAtFirstSheet(log, t)
	if format.Once {
		leaveAtFirstSuccess(log)
	}
	if format.Roster != "" {
		if err := applyRoster(log, format, rows.further); err != nil {
			return nil, err
		}
	}
	if err := rows.further.giveTo(log, format.Further, all); err != nil {
		return nil, err
	}
	slices.SortFunc(log.People, func(a, b history.Person) int { return cmp.Compare(a.ID, b.ID) })
	return log, nil
}

// skip accounts for rows that are left out, and says why.
func skip(log *history.Log, lines []int, why string) {
	if len(lines) == 0 {
		return
	}
	log.Rows.Skipped += len(lines)
	log.Notef("%s: skipped %s %s (%s)", log.Path, wording.Count(len(lines), "row"), why, log.Lines(lines...))
}
