package calendar

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
)

var (
	// The groups are date, hour, minute, second, am or pm, zone, and year. Stata and SAS put a colon
	// before the time, and some programs put the year after it.
	timeForm = regexp.MustCompile(`^(.+?)(?:t|[ ,_]+|:)(?:at |à |um )?` +
		`(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([ap]\.?m\.?)? ?(.*?)( \d{4})?$`)
	// zoneName matches EAT and the like, which can be passed over while times are taken as written.
	zoneName  = regexp.MustCompile(`^\pL{2,5}$`)
	tokenForm = regexp.MustCompile(`\d+|[\pL\pM]+`)
)

// dated reads a date, with or without a time of day.
func (r *reader) dated(text string) (stamp, error) {
	s, dateText, err := r.cutTime(text)
	if err != nil {
		return stamp{}, err
	}
	s.form = date
	s.value, err = r.dayNamed(dateText)
	if err != nil {
		return stamp{}, err
	}
	return r.inZone(s), nil
}

// cutTime returns a stamp with a text's time of day, if it has one, and the text without it.
func (r *reader) cutTime(text string) (s stamp, dateText string, err error) {
	m := timeForm.FindStringSubmatch(text)
	if m == nil {
		return stamp{}, text, nil
	}
	hour := whole(m[2])
	minute := whole(m[3])
	second := whole(m[4])
	if half := m[5]; half != "" && hour <= 12 {
		hour %= 12
		if strings.HasPrefix(half, "p") {
			hour += 12
		}
	}
	// 24:00 and a leap second count as the day's last second.
	if hour > 24 || minute > 59 || second > 60 {
		return stamp{}, "", errors.New("which has no such time of day")
	}
	ofDay := min(secondsInHour*hour+60*minute+second, secondsInDay-1)

	zone := m[6]
	offset, zoned := parseOffset(zone)
	if zone != "" && !zoned && (r.zone != nil || !zoneName.MatchString(zone)) {
		return stamp{}, "", fmt.Errorf("whose zone %.20q is not an offset such as +05:30", zone)
	}
	return stamp{second: int32(ofDay), offset: int32(offset), zoned: zoned}, m[1] + m[7], nil
}

func (r *reader) dayNamed(text string) (int, error) {
	if day, known := r.days[text]; known {
		return day, nil
	}
	parts := partsOf(text)
	if parts.needOrder() {
		r.orderMatters = true
	}
	day, ok := parts.day(r.order)
	if !ok {
		return 0, parts.complaint(r.order)
	}
	r.days[text] = day
	return day, nil
}

// part is one of a date's three numbers, or its month's name, with its place in the text.
type part struct {
	text       string
	start, end int
}

// isWord tells the two kinds of token apart.
func isWord(token string) bool { return token[0] > '9' }

func (p part) isWord() bool { return isWord(p.text) }

func (p part) slice(from, to int) part {
	return part{text: p.text[from:to], start: p.start + from, end: p.start + to}
}

// dateParts is a date's three parts as they stand, or nil for a text that is no date.
type dateParts []part

var (
	ordinals = []string{"st", "nd", "rd", "th"}
	// fillers may stand before and between the parts of a date.
	fillers = slices.Concat(ordinals,
		strings.Fields("er o of de del г года 年 月 日 년 월 일 week wk w c wc commencing beginning starting"))
)

// withoutOrdinal takes the ending of 3rd off the start of a text.
func withoutOrdinal(text string) string {
	for _, ending := range ordinals {
		if rest, found := strings.CutPrefix(text, ending); found {
			return rest
		}
	}
	return text
}

func isWeekday(word string) bool {
	startsWithIt := func(day string) bool { return strings.HasPrefix(day, word) }
	return len(word) >= len("mon") && slices.ContainsFunc(Weekdays, startsWithIt)
}

// partsOf returns nil for a text that has more in it than a date. Any first word passes for a day's name.
func partsOf(text string) (parts dateParts) {
	for i, place := range tokenForm.FindAllStringIndex(text, -1) {
		p := part{text: text[place[0]:place[1]], start: place[0], end: place[1]}
		word := plain(p.text)
		if word == "" || p.isWord() && slices.Contains(fillers, word) {
			continue
		}
		if !p.isWord() || monthNumber(word) > 0 {
			parts = append(parts, p)
			continue
		}
		if i > 0 && !isWeekday(word) {
			return nil
		}
	}

	switch {
	case len(parts) == 3:
		return parts
	case len(parts) == 4 && parts[0].isWord(): // a day's name that starts like a month's, such as the French mar.
		return parts[1:]
	case len(parts) == 1 && !parts[0].isWord() && len(parts[0].text) == len("20250106"):
		return dateParts{parts[0].slice(0, 4), parts[0].slice(4, 6), parts[0].slice(6, 8)}
	}
	return nil
}

// needOrder reports whether the parts alone do not show which is which, as in 01/02/24 and 25-Jan-06.
func (p dateParts) needOrder() bool {
	if p == nil || len(p[0].text) > 2 {
		return false
	}
	return !slices.ContainsFunc(p, part.isWord) || p.yearMayBeFirst()
}

// yearMayBeFirst reports whether a month's name stands between two numbers that may each be the year.
func (p dateParts) yearMayBeFirst() bool {
	return p[1].isWord() && len(p[0].text) == 2 && len(p[2].text) <= 2
}

// roles says which part is the day, the month and the year, as one of Orders.
func (p dateParts) roles(order string) string {
	switch {
	case p[0].isWord():
		return "mdy"
	case len(p[0].text) == 4, p.yearMayBeFirst() && order == "ymd":
		return "ymd"
	case p.needOrder() && !p[1].isWord():
		return order
	}
	return "dmy"
}

// day returns the day that the parts name, if there is one.
func (p dateParts) day(order string) (int, bool) {
	if p == nil {
		return 0, false
	}
	roles := p.roles(order)
	year := p[strings.IndexByte(roles, 'y')].text
	month := p[strings.IndexByte(roles, 'm')].text
	day := p[strings.IndexByte(roles, 'd')].text
	if isWord(year) || len(year) != 2 && len(year) != 4 || len(day) > 2 {
		return 0, false
	}

	number := whole(month)
	if isWord(month) {
		number = monthNumber(plain(month))
	}
	return civilDay(fullYear(year), number, whole(day))
}

// complaint says why the parts name no day.
func (p dateParts) complaint(order string) error {
	for _, other := range []string{"dmy", "mdy"} {
		if _, ok := p.day(other); ok {
			return fmt.Errorf("which does not fit the order %s of the other dates", order)
		}
	}
	return errors.New("which is neither a number nor a date such as 2024-03-31")
}

// fullYear puts a year of two digits from 1969 to 2068, as POSIX does.
func fullYear(digits string) int {
	year := whole(digits)
	switch {
	case len(digits) != 2:
		return year
	case year >= 69:
		return 1900 + year
	}
	return 2000 + year
}

const (
	secondsInHour = 60 * 60
	secondsInDay  = 24 * secondsInHour

	firstMonday = 4 // 5 January 1970
	// thursday is how far into an ISO week the day is that decides its year.
	thursday = 3
)

func dateOf(day int) time.Time { return time.Unix(int64(day)*secondsInDay, 0).UTC() }

func dayOf(t time.Time) int { return floorDiv(int(t.Unix()), secondsInDay) }

// civilDay returns a date as a day, if there is such a date.
func civilDay(year, month, day int) (int, bool) {
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	exists := t.Year() == year && int(t.Month()) == month && t.Day() == day
	return dayOf(t), exists && year >= 0 && year <= 9999
}

// startOfWeek returns the first day of a day's week. Weeks start on a weekday, counted from 0 for Monday.
func startOfWeek(day, weekday int) int {
	someStart := firstMonday + weekday
	return someStart + 7*floorDiv(day-someStart, 7)
}

// floorDiv is a/b rounded down, for a positive b.
func floorDiv(a, b int) int {
	quotient := a / b
	if a%b < 0 {
		quotient--
	}
	return quotient
}

// yearFirstShrinks is how many times shorter a log must be with the year first for that order to be doubted.
// 25-01-06 and 25-01-13 are likelier a week apart than seven years. It is empirical.
const yearFirstShrinks = 10

// reading is a column as one order of day, month and year gives it.
type reading struct {
	stamps       []stamp // up to the first text that does not fit
	err          error   // about that text
	orderMatters bool
}

func (c *Calendar) readIn(column Column, order string) reading {
	r := newReader(c, order)
	stamps := make([]stamp, 0, len(column.Texts))
	for i, text := range column.Texts {
		s, err := r.stamp(text)
		if err != nil {
			return reading{stamps: stamps, err: column.blame(i, err), orderMatters: r.orderMatters}
		}
		stamps = append(stamps, s)
	}
	return reading{stamps: stamps, orderMatters: r.orderMatters}
}

// dateOrder is the order to read and write dates in. Until the log has shown one, any gives the same dates.
func (c *Calendar) dateOrder() string {
	if c.order == "" {
		return "dmy"
	}
	return c.order
}

// stamps reads a column, in the one order of day and month that fits all of it.
func (c *Calendar) stamps(column Column) ([]stamp, error) {
	best := c.readIn(column, c.dateOrder())
	if c.order != "" || !best.orderMatters {
		return best.stamps, best.err
	}

	dayFirst := best
	monthFirst := c.readIn(column, "mdy")
	switch {
	case dayFirst.err == nil && monthFirst.err == nil:
		for i := range dayFirst.stamps {
			if dayFirst.stamps[i] != monthFirst.stamps[i] {
				return nil, column.blame(i, errors.New("which could have the day or the month first; "+
					"say which with --dates dmy or --dates mdy"))
			}
		}
	case len(monthFirst.stamps) >= len(dayFirst.stamps):
		best = monthFirst
		c.order = "mdy"
	default:
		c.order = "dmy"
	}
	if best.err != nil {
		return nil, best.err
	}

	yearFirst := c.readIn(column, "ymd")
	if yearFirst.err == nil && daysSpanned(yearFirst.stamps) < daysSpanned(best.stamps)/yearFirstShrinks {
		orders := "ymd or " + c.dateOrder()
		if dayFirst.err == nil && monthFirst.err == nil {
			orders = "ymd, dmy or mdy"
		}
		return nil, column.blame(0, fmt.Errorf("which could have the year first; say which with --dates %s", orders))
	}
	return best.stamps, nil
}

func daysSpanned(stamps []stamp) int {
	return slices.MaxFunc(stamps, byTime).value - slices.MinFunc(stamps, byTime).value
}
