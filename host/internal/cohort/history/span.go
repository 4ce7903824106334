package history

import (
	"maps"
	"slices"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/internal/limit"
)

// setTimeline finds the log's first and last period, and returns the events between. A counted
// period is its own round, unless the log counts from 0. Dates count from the first one's period.
func (l *Log) setTimeline(events []Event, moments []calendar.Moment, texts []string) ([]Event, error) {
	if len(events) == 0 {
		return nil, nil
	}
	period := func(e Event) int { return moments[e.Round].Period }
	first := slices.MinFunc(moments, func(a, b calendar.Moment) int { return a.Period - b.Period }).Period
	last := first - 1
	for _, e := range events {
		if !e.blank {
			last = max(last, period(e))
		}
	}
	var ahead []int
	events = slices.DeleteFunc(events, func(e Event) bool {
		if period(e) > last {
			ahead = append(ahead, int(e.Line))
		}
		return period(e) > last
	})
	l.skip(ahead, "with neither a play nor an outcome, after the last period that has one")
	if err := l.refuseStrays(events, moments, texts); err != nil {
		return nil, err
	}
	if l.origin = first - 1; l.calendar.Counted() && first > 0 {
		l.origin = 0
	}
	if first-l.origin > limit.Periods || last-l.origin > limit.Periods {
		i := slices.IndexFunc(moments, func(m calendar.Moment) bool { return m.Period-l.origin > limit.Periods })
		line := 0
		if j := slices.IndexFunc(events, func(e Event) bool { return int(e.Round) == i }); j >= 0 {
			line = int(events[j].Line)
		}
		return nil, l.at(line).Errorf("%s is %q, which is round %d; the limit is %d", l.columns[periodColumn], texts[i], moments[i].Period-l.origin, limit.Periods)
	}
	if l.first, l.Rounds = first-l.origin, last-l.origin; l.first > 1 {
		l.Notef("%s starts at period %d, so everyone rests in the periods before it", l.Path, first)
	}
	return events, nil
}

// refuseStrays refuses a few rows that lie far from all others, as a mistyped year does.
func (l *Log) refuseStrays(events []Event, moments []calendar.Moment, texts []string) error {
	byText, rows := make([]int, len(moments)), map[int]int{}
	for _, e := range events {
		byText[e.Round]++
	}
	for i, n := range byText {
		if n > 0 {
			rows[moments[i].Period] += n
		}
	}
	periods := slices.Sorted(maps.Keys(rows))
	for range 2 { // from the start, then from the end
		if n := l.strays(periods, rows, len(events)); n > 0 {
			var lines []int
			var example Event
			for _, e := range events {
				if slices.Contains(periods[:n], moments[e.Round].Period) {
					if lines = append(lines, int(e.Line)); len(lines) == 1 {
						example = e
					}
				}
			}
			return l.At(example).Errorf("%s is %q, which lies %s from the rest of the log, whose nearest is %s; mend or remove %s",
				l.columns[periodColumn], texts[example.Round], several(distance(moments[example.Round].Period, periods[n]), l.calendar.Unit), l.calendar.Spell(periods[n]), onLines(lines))
		}
		slices.Reverse(periods)
	}
	return nil
}

func distance(a, b int) int { return max(a-b, b-a) }

// strays returns how many of the first periods hold only stray rows. Such rows are at most
// two, or one in a hundred, and far fewer than a usual period has. The gap beyond them is eight
// usual steps in a full log, and in a thin one ten times as long as the whole log.
func (l *Log) strays(periods []int, rows map[int]int, total int) (n int) {
	var steps []int
	for i := 1; i < len(periods); i++ {
		steps = append(steps, distance(periods[i], periods[i-1]))
	}
	far := 0
	for i, gap := range steps {
		far += rows[periods[i]]
		rest, others := total-far, len(steps)-i
		if far >= rest || far > max(2, total/100) || far > 2 && rows[periods[i]] > rest/others/4 {
			break
		}
		usual := 1
		if later := steps[i+1:]; len(later) > 0 {
			usual = slices.Sorted(slices.Values(later))[(len(later)-1)/2]
		}
		full, enough := rest >= 10*others && others >= 3, rest >= 5 || !l.calendar.Counted()
		if full && gap > 8*usual || enough && gap >= max(40, 10*others*usual) {
			n = i + 1
		}
	}
	return n
}
