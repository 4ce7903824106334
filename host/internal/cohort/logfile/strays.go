package logfile

import (
	"maps"
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/wording"
)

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
		log.Columns.Period, rows.texts[first.Round], gap, log.Calendar.Spell(nearest), wording.Lines(lines))
}
