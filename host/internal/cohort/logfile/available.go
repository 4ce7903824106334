package logfile

import (
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/table"
	"cobrah/internal/wording"
)

// availability gathers a log's column available, which says who could be contacted in each period.
type availability struct {
	column      int
	unavailable history.ByLine[bool]
	answers     [yes + 1]int // how often each is given
	contacted   []int        // the lines with a contact of someone who could not be contacted
	unreadable  error        // about the first cell that is neither yes nor no
}

// read reports whether the row's person could be contacted. Only a no says that they could not.
func (a *availability) read(t *table.Table, words Values) bool {
	if !t.Has(a.column) {
		return true
	}
	available, err := words.answer(t, scanned, a.column, "available")
	if err != nil && a.unreadable == nil {
		a.unreadable = err
	}
	a.answers[available]++
	if available == no {
		a.unavailable.Set(int32(t.At(scanned).Line), true)
	}
	return available != no
}

func (a *availability) giveTo(log *history.Log) {
	log.Unavailable = a.unavailable
	switch {
	case a.unreadable != nil:
		log.Warnings = append(log.Warnings, a.unreadable.Error()+". Such a cell is taken for yes")
	case a.answers[no] == 0 && a.answers[yes] > 0 && a.answers[unknown] > 0:
		log.Warnf(log.File(), blankAvailable, log.Columns.Available)
	}
	if a.contacted != nil {
		log.Warnf(log.AtLine(a.contacted[0]), "a contact is logged where %s says that none could be made (%s); "+
			"mend one of the two", log.Columns.Available, wording.Lines(a.contacted))
	}
}

// blankAvailable is the warning of a column of ticks.
const blankAvailable = "%s is only ever yes or blank, and a blank is taken for yes. " +
	"If it means no, give --values available:blank=0"
