package calendar

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// form is the way in which a text names a time.
type form uint8

const (
	count form = iota
	isoWeek
	month
	date
	serial // a program's number for a day
	epoch  // a program's number for a second
)

// stamp is what one text says.
type stamp struct {
	value  int   // the count, or else the first day
	second int32 // of that day
	offset int32 // in seconds east of UTC
	form   form
	zoned  bool // whether the text gives an offset
}

// day is the one that decides the period.
func (s stamp) day() int {
	if s.form == isoWeek {
		return s.value + thursday
	}
	return s.value
}

func (s stamp) instant() int64 { return int64(s.value)*secondsInDay + int64(s.second-s.offset) }

func byTime(a, b stamp) int { return cmp.Compare(a.instant(), b.instant()) }

// reader reads texts with one order of day, month and year.
// Its errors continue the sentence `period is "text", `.
type reader struct {
	*Calendar
	order        string
	orderMatters bool           // whether a text has needed the order
	days         map[string]int // of the dates met, which come again with other times
}

func newReader(c *Calendar, order string) *reader {
	return &reader{Calendar: c, order: order, days: map[string]int{}}
}

var errNoUnit = errors.New("which is a date; " + sayUnit)

// NamesATime reports whether a text names a time in any way, as the headings of a wide table do.
func NamesATime(text string) bool {
	counted := &Calendar{}
	daily := &Calendar{options: Options{Period: "day"}}
	for _, r := range []*reader{newReader(counted, "dmy"), newReader(daily, "dmy"), newReader(daily, "mdy")} {
		if _, err := r.stamp(text); err == nil {
			return true
		}
	}
	return false
}

// NamesADate reports whether a text names a day, a week or a month of some year.
func NamesADate(text string) bool {
	daily := &Calendar{options: Options{Period: "day"}}
	for _, order := range Orders {
		if s, err := newReader(daily, order).stamp(text); err == nil {
			return s.form == date || s.form == isoWeek || s.form == month
		}
	}
	return false
}

// NamesAMonth reports whether a text is a month's name, whole or cut short.
func NamesAMonth(text string) bool { return monthNumber(strings.TrimSuffix(plain(text), ".")) > 0 }

func (r *reader) stamp(text string) (stamp, error) {
	text = plain(text)
	if !strings.Contains(text, ":") {
		if s, ok, err := r.undated(text); ok {
			return s, err
		}
	}
	s, err := r.dated(text)
	if err == nil && r.options.Period == "" {
		return s, errNoUnit
	}
	return s, err
}

// The forms of a text that is not a date. Where one has two alternatives, the groups of the other are
// empty, so the two groups for one thing can be joined.
var (
	// 2025-01, 2025m1, 01/2025. The groups are year, number | number, year.
	pairForm = regexp.MustCompile(`^(\d{4})(?:[-/. ]|-?m|年)(\d\d?)月?$|^(\d\d?)[-/. ](\d{4})$`)
	// 3, 45663.5, 1e3.
	numberForm = regexp.MustCompile(`^[+-]?\d+(?:[.,]\d*)?(?:e[+-]?\d+)?$`)
	// 2025-W02, 2025-W02-3, KW 2/2025. The groups are year, week, weekday | week, year.
	weekForm = regexp.MustCompile(
		`^(\d{4})[-/ ]*(?:w|wk|week|kw|s)[- ]?(\d\d?)(?:-([1-7]))?$|^(?:w|wk|week|kw|s) ?(\d\d?)[-/, ]+(\d{4})$`)
	// Jan 2025, 2025 Jan. The groups are name, year | year, name.
	namedMonthForm = regexp.MustCompile(`^(\pL+)[-/., ]*(?:de )?(\d\d|\d{4})$|^(\d{4})[-/. ]+(\pL+)\.?$`)
	// Week 3, 3rd visit, REDCap's week_3_arm_1. The groups are what is before, the count, and what is after.
	wordedForm = regexp.MustCompile(`^(\D*?)(\d{1,6})(\D*?)(?:_arm_\d+)?$`)
)

// undated reads all but dates. ok says whether the text has one of those forms.
func (r *reader) undated(text string) (s stamp, ok bool, err error) {
	// 2025.1 is a year and its month only if the user has said that periods are not counted.
	isNumber := numberForm.MatchString(text)
	if m := pairForm.FindStringSubmatch(text); m != nil && (r.options.Period != "" || !isNumber) {
		s, err = r.pair(whole(m[1]+m[4]), whole(m[2]+m[3]))
		return s, true, err
	}
	if isNumber {
		s, err = r.number(text)
		return s, true, err
	}
	if m := weekForm.FindStringSubmatch(text); m != nil {
		s, err = r.weekOrItsDay(whole(m[1]+m[5]), whole(m[2]+m[4]), whole(m[3]))
		return s, true, err
	}
	if m := namedMonthForm.FindStringSubmatch(text); m != nil {
		if number := monthNumber(m[1] + m[4]); number > 0 {
			day, _ := civilDay(fullYear(m[2]+m[3]), number, 1)
			return stamp{form: month, value: day}, true, nil
		}
	}
	if m := wordedForm.FindStringSubmatch(text); m != nil {
		word := strings.Trim(m[1]+withoutOrdinal(m[3]), " _-.#")
		negative := strings.HasSuffix(m[1], " -")
		spreadsheetError := text == "#div/0!" // the one that has a digit
		namesACount := monthNumber(word) == 0 && strings.ContainsFunc(word, unicode.IsLetter)
		if namesACount && !negative && !spreadsheetError {
			return stamp{form: count, value: whole(m[2])}, true, r.checkWord(word)
		}
	}
	return s, false, nil
}

// checkWord requires one word beside all of a log's counts.
func (r *reader) checkWord(word string) error {
	if r.word == "" {
		r.word = word
	}
	if word != r.word {
		return fmt.Errorf("though other periods are called %q; use one word", r.word)
	}
	if unit := r.options.Period; unit != "" && unit != word && slices.Contains(Units, word) {
		return fmt.Errorf("and --period %s groups only dates", unit)
	}
	return nil
}

// pair is a year and a month, unless the user has said that periods are weeks.
func (r *reader) pair(year, n int) (stamp, error) {
	if daysIn[r.options.Period] > 0 {
		return week(year, n)
	}
	day, ok := civilDay(year, n, 1)
	if !ok {
		return stamp{}, errors.New("which is not a month; if it is a week, give --period week")
	}
	return stamp{form: month, value: day}, nil
}

// weekOrItsDay takes a weekday from 1 for Monday, or 0 for the whole week.
func (r *reader) weekOrItsDay(year, n, weekday int) (stamp, error) {
	if weekday > 0 && r.options.Period == "" {
		return stamp{}, errNoUnit
	}
	s, err := week(year, n)
	if err != nil || weekday == 0 {
		return s, err
	}
	return stamp{form: date, value: s.value + weekday - 1}, nil
}

// week returns a week of ISO 8601, whose first is the one with 4 January.
func week(year, n int) (stamp, error) {
	fourthOfJanuary, _ := civilDay(year, 1, 4)
	monday := startOfWeek(fourthOfJanuary, 0) + 7*(n-1)
	if y, w := dateOf(monday).ISOWeek(); y != year || w != n {
		return stamp{}, fmt.Errorf("but the ISO year %d has no week %d; give dates in its place", year, n)
	}
	return stamp{form: isoWeek, value: monday}, nil
}

// plain lowers the case, and writes all digits and dashes as ASCII ones.
func plain(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '−' || r == '–' || r == '‐':
			return '-'
		case unicode.Is(unicode.Cf, r): // such as marks of direction, which are dropped
			return -1
		case r > unicode.MaxASCII && unicode.IsDigit(r):
			return asciiDigit(r)
		}
		return unicode.ToLower(r)
	}, norm.NFKC.String(text))
}

// asciiDigit relies on Unicode's keeping each script's digits in a run from 0 to 9.
func asciiDigit(digit rune) rune {
	zero := digit
	for unicode.IsDigit(zero - 1) {
		zero--
	}
	return '0' + (digit-zero)%10
}

// whole reads digits, and gives 0 for none.
func whole(digits string) int {
	n, _ := strconv.Atoi(digits) // the forms let only a few digits through
	return n
}
