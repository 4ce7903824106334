package logfile

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/internal/table"
)

var (
	// yearName matches the name of a column of years, in the languages whose months are read.
	yearName = regexp.MustCompile(`(?i)year|^(yr|fy|a[nñ]n?i?o|ann[eé]e|jahr|jaar|tahun|mwaka)$`)
	// yearText matches 2024, 2024.0 and 2024/25.
	yearText = regexp.MustCompile(`^(19[89]\d|20\d\d)(\.0+|[-/]\d\d(\d\d)?)?$`)
	// periodInYear matches a period that could be a month, a week or a day of a year, as 7 or Week 7.
	periodInYear = regexp.MustCompile(`^\D*(\d{1,3})(\.0+)?$`)
	firstNumber  = regexp.MustCompile(`\d+`)
)

// yearWatch looks among the columns that are not read for years in which the periods start again.
// It has found one when someone has a row with a later year, but no later period, than another of theirs.
type yearWatch struct {
	started bool
	columns []*yearColumn // those that may still be one
	periods []int16       // the number in each period's text
	sign    string        // what was found, if anything
}

type yearColumn struct {
	place    int
	name     string
	years    map[string]int16 // by text
	previous []yearAndPeriod  // of each person's last row
}

type yearAndPeriod struct{ year, period int16 }

// start chooses the columns whose name, or whose first cell, is that of a year.
func (w *yearWatch) start(t *table.Table) {
	w.started = true
	for place, name := range t.Header {
		text, unread := t.Unread(place)
		if unread && (yearName.MatchString(name) || yearText.MatchString(text)) {
			w.columns = append(w.columns, &yearColumn{place: place, name: name, years: map[string]int16{}})
		}
	}
}

// moveTo finds the columns in the next table of a folder.
func (w *yearWatch) moveTo(t *table.Table) {
	for _, c := range w.columns {
		c.place = slices.IndexFunc(t.Header, func(name string) bool { return table.SameName(name, c.name) })
	}
}

// add takes in the scanned row, with the numbers of its person and of its period's text.
func (w *yearWatch) add(t *table.Table, person, periodText int32) {
	if !w.started {
		w.start(t)
	}
	if len(w.columns) == 0 {
		return
	}
	if int(periodText) == len(w.periods) {
		m := periodInYear.FindStringSubmatch(t.Text(scanned, periodColumn))
		if m == nil {
			w.columns = nil
			return
		}
		w.periods = append(w.periods, smallNumber(m[1]))
	}

	for i, c := range slices.Backward(w.columns) {
		text, _ := t.Unread(c.place)
		year, isYear := c.year(text)
		if !isYear {
			w.columns = slices.Delete(w.columns, i, i+1)
			continue
		}
		if year > 0 && c.goesBack(person, yearAndPeriod{year: year, period: w.periods[periodText]}) {
			w.sign = fmt.Sprintf("the periods seem to start again with each value of the column %q, which is not read, "+
				"so they are out of order. Give --columns year=%[1]q, with --period week if they are weeks", c.name)
			w.columns = nil
			return
		}
	}
}

// mostYears is a chosen limit on the values of a column of years.
const mostYears = 200

// year returns a cell's year, or 0 if it has none, and whether the column can still be one of years.
func (c *yearColumn) year(text string) (int16, bool) {
	if year, known := c.years[text]; known {
		return year, true
	}
	plausible := text == "" || yearName.MatchString(c.name) || yearText.MatchString(text)
	year := smallNumber(firstNumber.FindString(text))
	c.years[strings.Clone(text)] = year
	return year, plausible && len(c.years) <= mostYears
}

// goesBack records a person's row, and reports whether its year and period disagree on its order with the last.
func (c *yearColumn) goesBack(person int32, now yearAndPeriod) bool {
	for int(person) >= len(c.previous) {
		c.previous = append(c.previous, yearAndPeriod{})
	}
	before := c.previous[person]
	c.previous[person] = now
	if before.year == 0 || before.year == now.year {
		return false
	}
	return before.period == now.period || (before.year < now.year) != (before.period < now.period)
}

// smallNumber gives 0 for what is no such number.
func smallNumber(digits string) int16 {
	n, err := strconv.ParseInt(digits, 10, 16)
	if err != nil {
		return 0
	}
	return int16(n)
}

// explain adds what was found to an error that it may have caused.
func (w *yearWatch) explain(err error) error {
	if w.sign == "" {
		return err
	}
	return fmt.Errorf("%w. But first: %s", err, w.sign)
}

// The years that are written with four digits.
const firstYear, lastYear = 1000, 9999

// withYear returns the scanned row's period with the year of another column before it, as 2024-7.
func withYear(t *table.Table, yearColumn int) (string, error) {
	at := t.At(scanned)
	if !t.Has(yearColumn) {
		return "", at.Errorf("--columns: there is no column named %s", t.Column(yearColumn))
	}
	year, err := t.Whole(scanned, yearColumn)
	if err != nil || year < firstYear || year > lastYear {
		return "", at.Errorf("%s is %.40q, which is not a year such as 2024",
			t.Column(yearColumn), t.Text(scanned, yearColumn))
	}

	period := t.Text(scanned, periodColumn)
	if number, isNumber := table.ParseNumber(period); isNumber {
		period = strconv.FormatFloat(number, 'f', -1, 64)
	} else if !periodInYear.MatchString(period) && !calendar.NamesAMonth(period) {
		return "", at.Errorf("%s is %.40q; with --columns year, it must be a month or a week of that year",
			t.Column(periodColumn), period)
	}
	return strconv.Itoa(year) + "-" + period, nil
}
