// Package calendar turns the ways in which logs name a time into numbered
// periods, and a period back into the log's own spelling.
//
// A text is first read as a stamp, which is a count or a day with a time. The
// calendar then puts each stamp in a period. Days are counted from 1 January 1970.
package calendar

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"cobrah/internal/fault"
)

// The values of Options.
var (
	Units    = []string{"day", "week", "fortnight", "month"}
	Weekdays = []string{"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"}
	Orders   = []string{"dmy", "mdy", "ymd"}
)

// countedUnit is the unit of a log that numbers its periods itself.
const countedUnit = "period"

// daysIn has the units that are whole weeks.
var daysIn = map[string]int{"week": 7, "fortnight": 14}

// sayUnit is the remedy for dates that come without a unit.
const sayUnit = "say what a round is with --period day, week, fortnight or month"

// Options is what the user says of a log's times. All may be empty.
type Options struct{ Period, WeekStarts, Timezone, Dates string }

// Column is the distinct texts of a column of times, and where each first stands.
type Column struct {
	File, Name string
	Texts      []string
	At         func(text int) fault.Place
	From1904   bool // the file is a workbook whose numbers for days count from 1904
}

// blame returns an error about a text. The complaint continues the sentence `period is "text", `.
func (c Column) blame(i int, complaint error) error {
	return c.At(i).Errorf("%s is %.40q, %w", c.Name, c.Texts[i], complaint)
}

// cite names a text and its place.
func (c Column) cite(i int) string { return fmt.Sprintf("%s (%s)", c.At(i).Within(c.File), c.Texts[i]) }

// Moment is a text's period, and its place in time for ordering those of one period.
type Moment struct {
	Period int
	Second int64
}

// Calendar is how one log keeps time. Later periods have higher numbers.
type Calendar struct {
	// Unit is one of Units, or "period" if the log counts its periods.
	Unit     string
	Warnings []string

	options  Options
	zone     *time.Location // nil takes each time as it is written
	order    string         // of a date's numbers, once the log has shown it
	anchor   int            // a day on which a period starts
	word     string         // beside a count, as in "Week 3"
	style    style
	from1904 bool // as the column that is being read has it
}

// Counted reports whether periods are numbers of the log's own, and not dates.
func (c *Calendar) Counted() bool { return c.Unit == countedUnit }

// Read learns a log's calendar from its column of periods, and returns each text's moment.
func Read(column Column, options Options) (*Calendar, []Moment, error) {
	zone, err := parseZone(options.Timezone)
	if err != nil {
		return nil, nil, err
	}
	c := &Calendar{options: options, zone: zone, from1904: column.From1904}
	if !c.namesProgram() {
		c.order = options.Dates
	}
	if len(column.Texts) == 0 {
		c.Unit = unitOf(date, options.Period)
		return c, nil, nil
	}

	stamps, err := c.stamps(column)
	if err != nil {
		return nil, nil, err
	}
	c.Unit = unitOf(stamps[0].form, options.Period)
	// Fortnights count from the log's first week.
	first := slices.MinFunc(stamps, byTime)
	c.anchor = startOfWeek(first.day(), max(0, slices.Index(Weekdays, options.WeekStarts)))

	moments, err := c.moments(column, stamps)
	if err != nil {
		return nil, nil, err
	}
	if c.Counted() && allLookLikeSerials(stamps) {
		day := isoDate(stamps[0].value - c.numberOf1970())
		complaint := fmt.Errorf("and these periods look like dates as Excel stores them (%s); %s", day, sayUnit)
		if stamps[0].value < excelOf1995 {
			complaint = fmt.Errorf("%w; %s", complaint, sayProgram(stamps[0].value))
		}
		return nil, nil, column.blame(0, complaint)
	}

	c.checkOrigin(column, slices.Index(stamps, first), first)
	c.checkOffsets(column, stamps)
	c.style = c.learnStyle(column, stamps, moments)
	return c, moments, nil
}

// unitOf returns the unit of a log whose first stamp is of a form. given is the user's, or empty.
func unitOf(first form, given string) string {
	switch {
	case first == count:
		return countedUnit
	case given != "":
		return given
	case first == isoWeek:
		return "week"
	case first == month:
		return "month"
	}
	return countedUnit
}

func allLookLikeSerials(stamps []stamp) bool {
	return !slices.ContainsFunc(stamps, func(s stamp) bool { return !isSerial(s.value) })
}

// Periods reads another table's column, such as a roster's, by the log's calendar.
func (c *Calendar) Periods(column Column) ([]Moment, error) {
	own := *c // so that the log's calendar learns nothing from it
	own.from1904 = column.From1904
	if !c.Counted() {
		own.options.Period = c.Unit
	}
	stamps, err := own.stamps(column)
	if err != nil {
		return nil, err
	}
	for i, s := range stamps {
		if s.form == isoWeek && c.style.form != isoWeek && pairForm.MatchString(plain(column.Texts[i])) {
			return nil, column.blame(i, errors.New("which could be a month or a week; write a date, as the log does"))
		}
	}
	return own.moments(column, stamps)
}

// Days reads a column of dates that are not periods, such as dates of birth, as days from 1 January 1970.
// A time of day is a fraction. The log's order of day and month counts only if the column shows none itself.
func (c *Calendar) Days(column Column) ([]float64, error) {
	own := Calendar{options: Options{Period: "day", Dates: c.options.Dates}, from1904: column.From1904}
	stamps, err := own.stamps(column)
	if !c.namesProgram() && c.options.Dates != "" || err != nil && c.order != "" {
		own.order = c.order
		stamps, err = own.stamps(column)
	}
	if err != nil {
		return nil, err
	}

	days := make([]float64, len(stamps))
	for i, s := range stamps {
		if s.form == count {
			return nil, column.blame(i, errors.New("which is not a date such as 2024-03-31"))
		}
		days[i] = float64(s.instant()) / secondsInDay
	}
	return days, nil
}

func (c *Calendar) moments(column Column, stamps []stamp) ([]Moment, error) {
	moments := make([]Moment, len(stamps))
	for i, s := range stamps {
		switch {
		case s.form != count && c.Counted():
			return nil, column.blame(i, errors.New("which is a date, though the log counts its periods"))
		case s.form == count && !c.Counted():
			return nil, column.blame(i, errors.New("which counts periods, though the log has dates"))
		case s.form == month && c.Unit != "month", s.form == isoWeek && c.Unit == "day":
			return nil, column.blame(i, fmt.Errorf("which is longer than a %s", c.Unit))
		}
		moments[i] = Moment{Period: c.periodOf(s.day()), Second: c.instantOf(s)}
	}
	return moments, nil
}

// periodOf returns the period that holds a day. A count is its own period.
func (c *Calendar) periodOf(day int) int {
	switch c.Unit {
	case "month":
		year, month, _ := dateOf(day).Date()
		return 12*year + int(month) - 1
	case "week", "fortnight":
		return floorDiv(day-c.anchor, daysIn[c.Unit])
	}
	return day
}

// firstDay undoes periodOf.
func (c *Calendar) firstDay(period int) int {
	switch c.Unit {
	case "month":
		return dayOf(time.Date(0, time.Month(period+1), 1, 0, 0, 0, 0, time.UTC))
	case "week", "fortnight":
		return c.anchor + daysIn[c.Unit]*period
	}
	return period
}
