package logfile

import (
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/wording"
)

// happened reports whether a row shows that its person was there.
func happened(e history.Event) bool { return e.Played() || e.Success }

// trimToStays leaves out rows from outside a person's time that show nothing happening.
// A play or a success there is believed, with a warning.
func trimToStays(log *history.Log) {
	var skipped, early, late []int // lines
	for i := range log.People {
		p := &log.People[i]
		if first := slices.IndexFunc(p.Events, happened); first >= 0 && int(p.Events[first].Round) < p.Joined {
			p.Joined = int(p.Events[first].Round)
			early = append(early, int(p.Events[first].Line))
		}

		last := log.Rounds
		if p.Left > 0 {
			last = p.Left // someone may leave in the course of a period
		}
		for _, e := range p.Events {
			if int(e.Round) > last && happened(e) {
				last = int(e.Round)
				late = append(late, int(e.Line))
			}
		}

		kept := p.Events[:0]
		for _, e := range p.Events {
			if int(e.Round) < p.Joined || int(e.Round) > last {
				skipped = append(skipped, int(e.Line))
			} else {
				kept = append(kept, e)
			}
		}
		p.Events = kept
	}

	slices.Sort(skipped)
	log.Rows.Used -= len(skipped)
	skip(log, skipped, "with neither a play nor a success, from before someone joined or after they left")
	if early != nil {
		log.Warnf(log.AtLine(early[0]), "a play or a success comes before %s says that the person joined (%s). "+
			"Their state starts with it; mend one of the files", log.Roster, log.Lines(early...))
	}
	if late != nil {
		log.Warnf(log.AtLine(late[0]), "a play or a success comes after %s says that the person left (%s). "+
			"It is used, and they are not listed; mend one of the files", log.Roster, log.Lines(late...))
	}
}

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
