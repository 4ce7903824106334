package logfile

import (
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/wording"
)

// leaveAtFirstSuccess makes each person leave the programme with their first success, and drops their later rows.
func leaveAtFirstSuccess(log *history.Log) {
	people, laterRows := 0, 0
	for i := range log.People {
		p := &log.People[i]
		first := slices.IndexFunc(p.Events, func(e history.Event) bool { return e.Success })
		if first < 0 {
			continue
		}
		people++
		laterRows += len(p.Events) - first - 1
		p.Events = p.Events[:first+1]
		p.Left = int(p.Events[first].Round) + 1
		p.KnownEnd = true
	}

	log.Rows.Used -= laterRows
	log.Rows.Skipped += laterRows
	log.Notef("%s: by --feedback once, a success ends a person's time in the programme. That is so for %s; "+
		"skipped %s after it", log.Path, wording.People(people), wording.Count(laterRows, "row"))
}
