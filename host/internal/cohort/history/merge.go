package history

import (
	"cmp"
	"slices"

	"cobrah/host/internal/cohort/calendar"
)

// Combinations are what several rows for one person and period can come to.
var Combinations = []string{"any", "first", "last"}

// merge gives each person one event for each round that they have rows in. It works in place.
func (l *Log) merge(events []Event, moments []calendar.Moment, combine string) error {
	slices.SortFunc(events, func(a, b Event) int {
		if a.person != b.person {
			return int(a.person - b.person)
		}
		x, y := &moments[a.Round], &moments[b.Round]
		return cmp.Or(cmp.Compare(x.Period, y.Period), cmp.Compare(x.Second, y.Second), int(a.Line-b.Line))
	})
	var lines []int // the first few that were merged
	kept, start := events[:0], 0
	for _, e := range events {
		e.Round = int32(moments[e.Round].Period - l.origin)
		if n := len(kept); n > 0 && kept[n-1].person == e.person && kept[n-1].Round == e.Round {
			if err := l.combine(&kept[n-1], e, combine); err != nil {
				return err
			}
			if l.Rows.Merged++; len(lines) < 3 {
				lines = append(lines, int(e.Line))
			}
			continue
		} else if n > 0 && kept[n-1].person != e.person {
			start = n
		}
		kept = append(kept, e)
		l.People[e.person].Events = slices.Clip(kept[start:])
	}
	if l.Rows.Used = len(kept); lines != nil {
		slices.Sort(lines)
		how := "as they add nothing to it"
		if combine != "" {
			how = "by --combine " + combine
		}
		l.Notef("%s: merged %s, such as %s, with another for the same person and %s, %s", l.Path, several(l.Rows.Merged, "row"), onLines(lines), l.calendar.Unit, how)
	}
	return nil
}

// combine takes a later row into an event.
func (l *Log) combine(e *Event, later Event, how string) error {
	switch {
	case later.blank && (!e.blank || !later.Observed):
	case e.blank || how == "last":
		*e = later
	case how != "first" && l.Chance(*e) != l.Chance(later):
		return l.At(later).Errorf("this row has another probability than line %d, which is also for id %q in %s; give each draw a period of its own, or keep one with --combine first or last",
			e.Line, l.People[e.person].ID, l.Phrase(int(e.Round)))
	case how == "any":
		e.Played, e.Observed, e.Success = e.Played || later.Played, e.Observed || later.Observed, e.Success || later.Success
	case how == "" && (e.Played != later.Played || e.Observed != later.Observed || e.Success != later.Success):
		return l.at(int(max(e.Line, later.Line))).Errorf("this row conflicts with line %d, which is also for id %q in %s; keep one, or say what they come to with --combine any, first or last%s",
			min(e.Line, later.Line), l.People[e.person].ID, l.Phrase(int(e.Round)), map[string]string{"week": ". If your weeks start on another day, give --week-starts"}[l.calendar.Unit])
	}
	return nil
}
