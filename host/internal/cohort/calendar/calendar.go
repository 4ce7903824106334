// Package calendar turns the ways in which logs name a time into numbered
// periods, and a period back into the log's own spelling.
package calendar

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // for machines that have no zones of their own

	"cobrah/internal/fault"
)

// The values of Options.
var (
	Units    = []string{"day", "week", "fortnight", "month"}
	Weekdays = []string{"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"}
	Orders   = []string{"dmy", "mdy", "ymd"}
)

// Options is what the user says of a log's times. All may be empty.
type Options struct{ Period, WeekStarts, Timezone, Dates string }

// Column is the distinct texts of a column of times, each with its first line.
type Column struct {
	File, Name string
	Texts      []string
	Lines      []int32
}

func (c Column) at(i int) fault.Place { return fault.Place{File: c.File, Line: int(c.Lines[i])} }

func (c Column) blame(i int, complaint error) error {
	return c.at(i).Errorf("%s is %.40q, %w", c.Name, c.Texts[i], complaint)
}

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

	options Options
	zone    *time.Location // nil takes each time as it is written
	order   string         // of a date's numbers, once the log has shown it
	anchor  int            // a day on which a period starts
	word    string         // beside a count, as in "Week 3"
	style   style
}

// Counted reports whether periods are numbers of the log's own, and not dates.
func (c *Calendar) Counted() bool { return c.Unit == "period" }

// Read learns a log's calendar from its column of periods, and returns each text's moment.
func Read(column Column, options Options) (*Calendar, []Moment, error) {
	c := &Calendar{Unit: cmp.Or(options.Period, "period"), options: options, order: options.Dates}
	if err := c.setZone(); err != nil || len(column.Texts) == 0 {
		return c, nil, err
	}
	stamps, err := c.stamps(column)
	if err != nil {
		return nil, nil, err
	}
	if first := stamps[0].kind; first == count || options.Period == "" {
		c.Unit = map[kind]string{count: "period", isoWeek: "week", month: "month"}[first]
	}
	// 5 January 1970, day 4, was a Monday. Fortnights count from the log's first week.
	c.anchor = 4 + max(0, slices.Index(Weekdays, options.WeekStarts))
	c.anchor += 7 * floor(slices.MinFunc(stamps, byTime).day()-c.anchor, 7)
	moments, err := c.moments(column, stamps)
	if err != nil {
		return nil, nil, err
	}
	if serial := func(s stamp) bool { return s.value >= firstSerial && s.value <= lastSerial }; c.Counted() && !slices.ContainsFunc(stamps, func(s stamp) bool { return !serial(s) }) {
		return nil, nil, column.blame(0, fmt.Errorf("and these periods look like dates as Excel stores them (%s); %s", dateOf(stamps[0].value-serialOf1970).Format(time.DateOnly), sayUnit))
	}
	c.checkOffsets(column, stamps)
	c.learnStyle(column, stamps, moments)
	return c, moments, nil
}

// Periods reads another table's column, such as a roster's, by the log's calendar.
func (c *Calendar) Periods(column Column) ([]Moment, error) {
	own := *c
	if !c.Counted() {
		own.options.Period = c.Unit
	}
	stamps, err := own.stamps(column)
	if err != nil {
		return nil, err
	}
	return own.moments(column, stamps)
}

const sayUnit = "say what a round is with --period day, week, fortnight or month"

func (c *Calendar) setZone() (err error) {
	name := c.options.Timezone
	if name == "" {
		return nil
	}
	if offset, ok := parseOffset(name); ok {
		c.zone = time.FixedZone(name, offset)
	} else if c.zone, err = time.LoadLocation(name); err != nil {
		return fault.Inputf("--timezone: unknown zone %q; give one such as Africa/Nairobi, UTC or +05:30", name)
	}
	return nil
}

// stamps reads a column, in the one order of day and month that fits all of it.
func (c *Calendar) stamps(column Column) ([]stamp, error) {
	best, ordered, err := c.stampsIn(column, cmp.Or(c.order, "dmy"))
	if c.order != "" || !ordered {
		return best, err
	}
	c.order = "dmy"
	other, _, otherErr := c.stampsIn(column, "mdy")
	if err != nil && len(other) >= len(best) {
		best, err, c.order = other, otherErr, "mdy"
	} else if err == nil && otherErr == nil {
		for i := range best {
			if best[i] != other[i] {
				return nil, column.blame(i, errors.New("which could have the day or the month first; say which with --dates dmy or --dates mdy"))
			}
		}
		c.order = ""
	}
	// 25-01-06 and 25-01-13 are likelier a week apart than seven years.
	if yearFirst, _, yearErr := c.stampsIn(column, "ymd"); err == nil && yearErr == nil && span(yearFirst) < span(best)/10 {
		return nil, column.blame(0, errors.New("which could have the year first; say which with --dates ymd, dmy or mdy"))
	}
	return best, err
}

// stampsIn returns the stamps up to the first that does not fit, and whether the order mattered.
func (c *Calendar) stampsIn(column Column, order string) (stamps []stamp, ordered bool, err error) {
	r := reader{Calendar: c, order: order, days: map[string]int{}}
	stamps = make([]stamp, 0, len(column.Texts))
	for i, text := range column.Texts {
		s, err := r.stamp(text)
		if err != nil {
			return stamps, r.ordered, column.blame(i, err)
		}
		stamps = append(stamps, s)
	}
	return stamps, r.ordered, nil
}

func span(stamps []stamp) int {
	return slices.MaxFunc(stamps, byTime).value - slices.MinFunc(stamps, byTime).value
}

func (c *Calendar) moments(column Column, stamps []stamp) ([]Moment, error) {
	moments := make([]Moment, len(stamps))
	for i, s := range stamps {
		switch {
		case s.kind != count && c.Counted():
			return nil, column.blame(i, errors.New("which is a date, though the log counts its periods"))
		case s.kind == count && !c.Counted():
			return nil, column.blame(i, errors.New("which counts periods, though the log has dates"))
		case s.kind == month && c.Unit != "month" || s.kind == isoWeek && c.Unit == "day":
			return nil, column.blame(i, fmt.Errorf("which is longer than a %s", c.Unit))
		}
		moments[i] = Moment{c.periodOf(s.day()), s.instant()}
	}
	return moments, nil
}

var daysIn = map[string]int{"week": 7, "fortnight": 14}

func (c *Calendar) periodOf(day int) int {
	if c.Unit == "month" {
		year, month, _ := dateOf(day).Date()
		return 12*year + int(month) - 1
	} else if days := daysIn[c.Unit]; days > 0 {
		return floor(day-c.anchor, days)
	}
	return day
}

// firstDay undoes periodOf.
func (c *Calendar) firstDay(period int) int {
	if c.Unit == "month" {
		return dayOf(time.Date(0, time.Month(period+1), 1, 0, 0, 0, 0, time.UTC))
	} else if days := daysIn[c.Unit]; days > 0 {
		return c.anchor + days*period
	}
	return period
}

// checkOffsets warns of times that would be in another period at another of the log's offsets.
func (c *Calendar) checkOffsets(column Column, stamps []stamp) {
	firsts := map[int32]int{}
	for i, s := range slices.Backward(stamps) {
		if s.zoned && c.zone == nil {
			firsts[s.offset] = i
		}
	}
	var moved []string
	for i := 0; i < len(stamps) && len(firsts) > 1 && len(moved) < 5; i++ {
		s, changes := stamps[i], false
		for offset := range firsts {
			changes = changes || s.zoned && c.periodOf(floor(int(s.instant())+int(offset), secondsInDay)) != c.periodOf(s.value)
		}
		if changes {
			moved = append(moved, fmt.Sprintf("line %d (%s)", column.Lines[i], column.Texts[i]))
		}
	}
	if moved != nil {
		c.Warnings = append(c.Warnings, fmt.Sprintf("%s: the times have %d different offsets from UTC, and the choice among them changes the %s of rows such as %s. "+
			"Each is taken as written; give the programme's zone with --timezone", column.File, len(firsts), c.Unit, strings.Join(moved, ", ")))
	}
}

// floor is a/b, rounded down.
func floor(a, b int) int { return (a - (a%b+b)%b) / b }
