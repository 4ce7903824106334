package calendar

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// style is how a log writes its periods.
type style struct {
	kind     kind
	example  string // the text of its latest time, without the time of day
	daysInto int    // how far into its period every date is, or else 0
	padded   bool   // whether numbers below 10 have a leading zero
	months   []string
}

const (
	// styleSample is about how many texts are read for their padding and language.
	styleSample = 1000
	// shortestMonth is the days that every month has.
	shortestMonth = 28
)

// clockForm matches a time of day and all after it. Its group is a year that follows the time.
var clockForm = regexp.MustCompile(`(?i)(?:t|[ ,_]+|:)(?:at |à |um )?\d\d?:\d\d.*?( \d{4})?$`)

func (c *Calendar) learnStyle(column Column, stamps []stamp, moments []Moment) style {
	latest := slices.Index(stamps, slices.MaxFunc(stamps, byTime))
	s := style{
		kind:     stamps[latest].kind,
		example:  clockForm.ReplaceAllString(column.Texts[latest], "$1"),
		daysInto: c.commonDaysInto(stamps, moments),
		padded:   stamps[latest].kind != count, // unless a number shows otherwise
	}

	votes := make([]int, len(monthNames)) // for each language
	for i := 0; i < len(stamps); i += 1 + len(stamps)/styleSample {
		dateText := plain(clockForm.ReplaceAllString(column.Texts[i], ""))
		for _, token := range tokenForm.FindAllString(dateText, -1) {
			switch {
			case isWord(token):
				voteForLanguages(votes, token)
			case len(token) == 1:
				s.padded = false
			case token[0] == '0':
				s.padded = true
			}
		}
	}
	s.months = monthNames[slices.Index(votes, slices.Max(votes))]
	return s
}

func voteForLanguages(votes []int, word string) {
	for language, names := range monthNames {
		if monthIn(names, word) > 0 {
			votes[language]++
		}
	}
}

// commonDaysInto returns how far into its period every date is, if that is the same for all and
// every period has such a day, or else 0.
func (c *Calendar) commonDaysInto(stamps []stamp, moments []Moment) int {
	daysInto := func(i int) int { return stamps[i].value - c.firstDay(moments[i].Period) }
	common := daysInto(0)
	if c.Unit == "month" && common >= shortestMonth {
		return 0
	}
	for i := range stamps {
		if daysInto(i) != common {
			return 0
		}
	}
	return common
}

func (s style) number(n int) string {
	if s.padded {
		return fmt.Sprintf("%02d", n)
	}
	return strconv.Itoa(n)
}

// yearLike writes a year with as many digits as an example.
func yearLike(example string, year int) string {
	if len(example) == 2 {
		return fmt.Sprintf("%02d", year%100)
	}
	return fmt.Sprintf("%04d", year)
}

// numberLike writes a number, or the name of that month if the example is a name.
func (s style) numberLike(example string, n int) string {
	if !isWord(example) {
		return s.number(n)
	}

	name := []rune(s.months[n-1])
	short := name[:shortestMonthName]
	if utf8.RuneCountInString(example) == shortestMonthName && monthIn(s.months, string(short)) > 0 {
		name = short
	}
	if example == strings.ToUpper(example) {
		return strings.ToUpper(string(name))
	}
	if first, _ := utf8.DecodeRuneInString(example); unicode.IsUpper(first) {
		name[0] = unicode.ToUpper(name[0])
	}
	return string(name)
}
