package logfile

import (
	"maps"
	"slices"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/limit"
	"cobrah/internal/wording"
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

// Stray rows are few, and lie far from all others, as a mistyped year does. The limits are empirical.
// In package logcheck, TestAMisleadingShapeIsNamed holds that such rows are refused, and
// TestCleanLogsGetNoWarning that no clean log is.
const (
	// Up to fewStrays rows can always be strays. More can if they are at most one in rowsPerStray,
	// and their period has at most one in strayThinness of a usual period's rows.
	fewStrays     = 2
	rowsPerStray  = 100
	strayThinness = 4

	// The rest of a log is full if it has fullPeriods periods, with fullRowsPerPeriod rows in the mean.
	// A gap is then far if it is over fullGapSteps usual steps.
	fullPeriods       = 3
	fullRowsPerPeriod = 10
	fullGapSteps      = 8

	// In any log a gap is far if it has farGap periods, and is farGapLogs times as long as the rest.
	// Counted periods need countedRows rows in the rest for that, as people may number them as they like.
	farGap      = 40
	farGapLogs  = 10
	countedRows = 5
)

// refuseStrays refuses stray rows at either end of the log.
func refuseStrays(log *history.Log, rows *datedRows) error {
	rowsIn := rows.countByPeriod()
	periods := slices.Sorted(maps.Keys(rowsIn))
	for range 2 { // from the start, then from the end
		if n := strayPeriods(periods, rowsIn, len(rows.events), log.Calendar.Counted()); n > 0 {
			return strayError(log, rows, periods[:n], periods[n])
		}
		slices.Reverse(periods)
	}
	return nil
}

func (d *datedRows) countByPeriod() map[int]int {
	byText := make([]int, len(d.moments)) // first, as a map is slow for every row
	for _, e := range d.events {
		byText[e.Round]++
	}
	byPeriod := map[int]int{}
	for text, n := range byText {
		if n > 0 {
			byPeriod[d.moments[text].Period] += n
		}
	}
	return byPeriod
}

// strayPeriods returns how many of the first periods hold only stray rows.
func strayPeriods(periods []int, rowsIn map[int]int, totalRows int, counted bool) int {
	var steps []int
	for i := 1; i < len(periods); i++ {
		steps = append(steps, distance(periods[i], periods[i-1]))
	}

	// Each step in turn is tried as the gap between the strays and the rest.
	found, strays := 0, 0
	for i, gap := range steps {
		strays += rowsIn[periods[i]]
		restRows := totalRows - strays
		restPeriods := len(steps) - i
		if strays >= restRows || strays > max(fewStrays, totalRows/rowsPerStray) {
			break
		}
		if strays > fewStrays && rowsIn[periods[i]] > restRows/restPeriods/strayThinness {
			break
		}

		usualStep := medianStep(steps[i+1:])
		full := restPeriods >= fullPeriods && restRows >= fullRowsPerPeriod*restPeriods
		farInAFullLog := full && gap > fullGapSteps*usualStep
		enoughRows := !counted || restRows >= countedRows
		farInAnyLog := enoughRows && gap >= max(farGap, farGapLogs*restPeriods*usualStep)
		if farInAFullLog || farInAnyLog {
			found = i + 1
		}
	}
	return found
}

func distance(a, b int) int { return max(a-b, b-a) }

// medianStep returns the lower median, or 1 if there are no steps.
func medianStep(steps []int) int {
	if len(steps) == 0 {
		return 1
	}
	sorted := slices.Sorted(slices.Values(steps))
	return sorted[(len(sorted)-1)/2]
}

func strayError(log *history.Log, rows *datedRows, strayPeriods []int, nearest int) error {
	var strays []history.Event
	var lines []int
	for _, e := range rows.events {
		if slices.Contains(strayPeriods, rows.period(e)) {
			strays = append(strays, e)
			lines = append(lines, int(e.Line))
		}
	}
	first := strays[0]
	gap := wording.Count(distance(rows.period(first), nearest), log.Calendar.Unit)
	return log.At(first).Errorf("%s is %q, which lies %s from the rest of the log, whose nearest is %s; "+
		"mend or remove %s",
		log.Columns.Period, rows.texts[first.Round], gap, log.Calendar.Spell(nearest), log.Lines(lines...))
}
