package calendar

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

type kind uint8

const (
	count kind = iota
	isoWeek
	month
	date
	serial // a spreadsheet's number for a day
	epoch  // seconds since 1970
)

const (
	secondsInDay = 24 * 60 * 60
	serialOf1970 = 25569
	// A number from 1954 to 2119, as a spreadsheet counts days, is taken for a date.
	firstSerial, lastSerial = 20_000, 80_000
)

// stamp is what one text says.
type stamp struct {
	value          int // the count, or else the first day, as days since 1970
	second, offset int32
	kind           kind
	zoned          bool
}

// day is the one that decides the period. For an ISO week it is Thursday, as for the week's year.
func (s stamp) day() int {
	if s.kind == isoWeek {
		return s.value + 3
	}
	return s.value
}

func (s stamp) instant() int64 { return int64(s.value)*secondsInDay + int64(s.second-s.offset) }

func byTime(a, b stamp) int { return cmp.Compare(a.instant(), b.instant()) }

func dateOf(day int) time.Time { return time.Unix(int64(day)*secondsInDay, 0).UTC() }

func dayOf(t time.Time) int { return floor(int(t.Unix()), secondsInDay) }

// reader reads texts with one order of day, month and year.
type reader struct {
	*Calendar
	order   string
	ordered bool           // whether a text has needed the order
	days    map[string]int // of the dates met, which come again with other times
}

var (
	numberForm = regexp.MustCompile(`^[+-]?\d+(?:[.,]\d*)?(?:e[+-]?\d+)?$`)
	thousands  = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)
	weekForm   = regexp.MustCompile(`^(\d{4})[-/ ]*(?:w|wk|week|kw|s)[- ]?(\d\d?)(?:-([1-7]))?$|^(?:w|wk|week|kw|s) ?(\d\d?)[-/, ]+(\d{4})$`)
	pairForm   = regexp.MustCompile(`^(\d{4})(?:[-/. ]|-?m|年)(\d\d?)月?$|^(\d\d?)[-/. ](\d{4})$`)
	namedMonth = regexp.MustCompile(`^(\pL+)[-/., ]*(?:de )?(\d\d|\d{4})$|^(\d{4})[-/. ]+(\pL+)\.?$`)
	wordedForm = regexp.MustCompile(`^(\D*?)(\d{1,6})(\D*?)(?:_arm_\d+)?$`)
)

// plain lowers the case, and writes all digits as ASCII ones.
func plain(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '−' || r == '–' || r == '‐':
			return '-'
		case unicode.Is(unicode.Cf, r): // such as marks of direction
			return -1
		case r > unicode.MaxASCII && unicode.IsDigit(r):
			zero := r
			for unicode.IsDigit(zero - 1) {
				zero--
			}
			return '0' + (r-zero)%10
		}
		return unicode.ToLower(r)
	}, norm.NFKC.String(text))
}

func whole(digits string) int {
	n, _ := strconv.Atoi(digits) // the forms let only a few digits through
	return n
}

// NamesATime reports whether a text names a time in any way, as the headings of a wide table do.
func NamesATime(text string) bool {
	for _, options := range []Options{{}, {Period: "day", Dates: "dmy"}, {Period: "day", Dates: "mdy"}} {
		r := reader{Calendar: &Calendar{options: options}, order: cmp.Or(options.Dates, "dmy"), days: map[string]int{}}
		if _, err := r.stamp(text); err == nil {
			return true
		}
	}
	return false
}

// stamp's errors continue the sentence `period is "text", `.
func (r *reader) stamp(text string) (s stamp, err error) {
	text = plain(text)
	if !strings.Contains(text, ":") {
		if s, ok, err := r.undated(text); ok {
			return s, err
		}
	}
	if s, err = r.dated(text); err == nil && r.options.Period == "" {
		err = errors.New("which is a date; " + sayUnit)
	}
	return s, err
}

// undated reads all but dates. ok says whether the text has one of those forms.
func (r *reader) undated(text string) (s stamp, ok bool, err error) {
	unit := r.options.Period
	if m := pairForm.FindStringSubmatch(text); m != nil && (unit != "" || !numberForm.MatchString(text)) {
		s, err = r.pair(whole(m[1]+m[4]), whole(m[2]+m[3]))
		return s, true, err
	}
	if numberForm.MatchString(text) {
		s, err = r.number(text)
		return s, true, err
	}
	if m := weekForm.FindStringSubmatch(text); m != nil {
		if s, err = week(whole(m[1]+m[5]), whole(m[2]+m[4])); m[3] != "" {
			s.value, s.kind = s.value+whole(m[3])-1, date
			if unit == "" {
				err = errors.New("which is a date; " + sayUnit)
			}
		}
		return s, true, err
	}
	if m := namedMonth.FindStringSubmatch(text); m != nil && monthNumber(m[1]+m[4]) > 0 {
		day, _ := civil(fullYear(m[2]+m[3]), monthNumber(m[1]+m[4]), 1)
		return stamp{kind: month, value: day}, true, nil
	}
	if m := wordedForm.FindStringSubmatch(text); m != nil && !strings.HasSuffix(m[1], " -") {
		word := strings.Trim(m[1]+withoutOrdinal(m[3]), " _-.#")
		if monthNumber(word) == 0 && strings.ContainsFunc(word, unicode.IsLetter) {
			return stamp{value: whole(m[2])}, true, r.checkWord(word)
		}
	}
	return s, false, nil
}

func (r *reader) checkWord(word string) error {
	if r.word = cmp.Or(r.word, word); word != r.word {
		return fmt.Errorf("though other periods are called %q; use one word", r.word)
	}
	if slices.Contains(Units, word) && cmp.Or(r.options.Period, word) != word {
		return fmt.Errorf("and --period %s groups only dates", r.options.Period)
	}
	return nil
}

// pair is a year and a month, unless the user has said that periods are weeks.
func (r *reader) pair(year, n int) (stamp, error) {
	if daysIn[r.options.Period] > 0 {
		return week(year, n)
	}
	day, ok := civil(year, n, 1)
	if !ok {
		return stamp{}, errors.New("which is not a month; if it is a week, give --period week")
	}
	return stamp{kind: month, value: day}, nil
}

func week(year, n int) (stamp, error) {
	fourth, _ := civil(year, 1, 4) // of January, which is always in week 1
	monday := 4 + 7*floor(fourth-4, 7) + 7*(n-1)
	if y, w := dateOf(monday).ISOWeek(); y != year || w != n {
		return stamp{}, fmt.Errorf("but the ISO year %d has no week %d; give dates in its place", year, n)
	}
	return stamp{kind: isoWeek, value: monday}, nil
}

// number is a count or, under --period, a date in one of the forms that are all digits.
func (r *reader) number(text string) (stamp, error) {
	value, _ := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	n := int(min(max(value, -1e15), 1e15))
	isWhole := float64(n) == value
	day, isDate := civil(n/10000, n/100%100, n%100)
	isDate, isPair := isDate && isWhole && n/1e7 > 0, isWhole && n >= 195001 && n <= 210053
	switch unit := r.options.Period; {
	case thousands.MatchString(text):
		return stamp{}, errors.New("where the mark could be for decimals or thousands; write the number without it")
	case unit == "" && (isDate || isPair || !isWhole && n >= firstSerial && n <= lastSerial):
		return stamp{}, errors.New("which looks like a date; " + sayUnit)
	case unit == "" && !isWhole:
		return stamp{}, errors.New("which is not a whole number")
	case unit == "" && n < 0:
		return stamp{}, errors.New("but periods count from 1, or from 0")
	case unit == "":
		return stamp{value: n}, nil
	case isDate:
		return stamp{kind: date, value: day}, nil
	case isPair:
		return r.pair(n/100, n%100)
	case n >= firstSerial && n <= lastSerial:
		return stamp{kind: serial, value: n - serialOf1970, second: int32(min(math.Round((value-float64(n))*secondsInDay), secondsInDay-1))}, nil
	case n >= 1e9 && n < 4e9:
		return r.inZone(stamp{kind: epoch, value: n / secondsInDay, second: int32(n % secondsInDay), zoned: true}), nil
	}
	return stamp{}, errors.New("which is not a date such as 2024-03-31; if the periods are counted, leave out --period")
}

// inZone moves a time that has an offset to the user's zone, if there is one.
func (r *reader) inZone(s stamp) stamp {
	if s.zoned && r.zone != nil {
		_, offset := time.Unix(s.instant(), 0).In(r.zone).Zone()
		local := int(s.instant()) + offset
		s.value, s.offset = floor(local, secondsInDay), int32(offset)
		s.second = int32(local - s.value*secondsInDay)
	}
	return s
}
