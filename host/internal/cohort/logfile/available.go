package logfile

import (
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/table"
)

// availability gathers a log's column available, which says who could be contacted in each period.
type availability struct {
	column      int
	unavailable history.ByLine[bool]
	words       columnWords
	contacted   []int // the lines with a contact of someone who could not be contacted
	unreadable  error // about the first cell that is neither yes nor no
}

// read reports whether the row's person could be contacted. Only a no says that they could not.
func (a *availability) read(t *table.Table, values Values) bool {
	if !t.Has(a.column) {
		return true
	}
	available, err := values.answer(t, scanned, a.column, "available")
	if err != nil && a.unreadable == nil {
		a.unreadable = err
	}
	a.words.add(t.Text(scanned, a.column), available, "available", values)
	if available == no {
		a.unavailable.Set(t.Line(scanned), true)
	}
	return available != no
}

func (a *availability) giveTo(log *history.Log, values Values) {
	log.Unavailable = a.unavailable
	_, blankIsNamed := values[word{role: "available", text: ""}]
	blankIsNo := slices.Contains(a.words[no], "")
	areTicks := len(a.words[no]) == 1 && a.words[yes] != nil
	switch {
	case a.unreadable != nil:
		log.Warnings = append(log.Warnings, a.unreadable.Error()+". Such a cell is taken for yes")
	case blankIsNo && !blankIsNamed && !areTicks:
		log.Warnf(log.File(), "a blank in %s is taken for no, as --values gives every blank of the log that meaning. "+
			"If it means yes there, give --values available:blank=1", log.Columns.Available)
	default:
		warnOfTicks(log, log.File(), log.Columns.Available, a.words)
	}
	if a.contacted != nil {
		log.Warnf(log.AtLine(a.contacted[0]), "a contact is logged where %s says that none could be made (%s); "+
			"mend one of the two", log.Columns.Available, log.Lines(a.contacted...))
	}
}

// warnOfTicks warns of a column of availability whose blanks may be its only way to say no.
func warnOfTicks(log *history.Log, file fault.Place, name string, words columnWords) {
	if words[no] == nil && words[yes] != nil && words[unknown] != nil {
		log.Warnf(file, "%s is only ever yes or blank, and a blank is taken for yes. If it means no, give --values %s",
			name, words.blanksAsZero("available"))
	}
}
