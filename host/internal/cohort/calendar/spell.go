package calendar

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

var digitsForm = regexp.MustCompile(`\d+`)

// Spell writes a period as the log would: it puts the period's numbers into the style's example.
func (c *Calendar) Spell(period int) string {
	s := c.style
	firstDay := c.firstDay(period)
	day := firstDay + s.daysInto
	t := dateOf(day)
	switch s.form {
	case count:
		return c.spellCount(period)
	case isoWeek:
		year, week := dateOf(firstDay + thursday).ISOWeek()
		return s.spellPair(year, week)
	case month:
		return s.spellPair(t.Year(), int(t.Month()))
	case serial:
		return fmt.Sprintf("%d (%s)", day+c.numberOf1970(), t.Format(time.DateOnly))
	}
	return s.spellDate(t, c.dateOrder())
}

// Cell is [Calendar.Spell] for a table: the text is read back as that period.
func (c *Calendar) Cell(period int) string {
	text := c.Spell(period)
	if c.style.form == serial {
		text, _, _ = strings.Cut(text, " ")
	}
	return text
}

// Phrase names a period in a sentence, as "period 12" or "the week of 2025-01-06".
func (c *Calendar) Phrase(period int) string {
	text := c.Spell(period)
	if c.style.form == count && c.word == "" {
		return "period " + text
	}
	hasWord := c.word != "" || strings.HasPrefix(plain(text), "week")
	namesWholePeriod := c.Unit == "day" || c.style.form == month || c.style.form == isoWeek && c.Unit == "week"
	if hasWord || namesWholePeriod {
		return text
	}
	return fmt.Sprintf("the %s of %s", c.Unit, text)
}

func (c *Calendar) spellCount(n int) string {
	example := c.style.example
	digits := digitsForm.FindStringIndex(example)
	if c.word == "" || digits == nil {
		return strconv.Itoa(n)
	}
	return example[:digits[0]] + c.style.number(n) + withoutOrdinal(example[digits[1]:])
}

// spellPair writes a year with its week or month.
func (s style) spellPair(year, n int) string {
	if numberForm.MatchString(s.example) && !pairForm.MatchString(s.example) {
		return strconv.Itoa(100*year + n)
	}
	monthIsNamed := s.form == month && namedMonthForm.MatchString(plain(s.example))
	return tokenForm.ReplaceAllStringFunc(s.example, func(token string) string {
		switch isNumber := !isWord(token); {
		case isNumber && (len(token) == 4 || monthIsNamed):
			return yearLike(token, year)
		case isNumber, monthIsNamed && monthNumber(plain(token)) > 0:
			return s.numberLike(token, n)
		}
		return token
	})
}

func (s style) spellDate(t time.Time, order string) string {
	parts := partsOf(s.example)
	if _, ok := parts.day(order); !ok || weekForm.MatchString(plain(s.example)) {
		return t.Format(time.DateOnly)
	}

	// From the last part, so that the places of the others hold.
	text := s.example
	roles := parts.roles(order)
	for i, p := range slices.Backward(parts) {
		var spelt string
		switch roles[i] {
		case 'y':
			spelt = yearLike(p.text, t.Year())
		case 'm':
			spelt = s.numberLike(p.text, int(t.Month()))
		case 'd':
			spelt = s.numberLike(p.text, t.Day())
		}
		text = text[:p.start] + spelt + withoutOrdinal(text[p.end:])
	}

	// Words such as "week of" stay. The name of a day would be wrong, and is left out.
	before := plain(text[:parts[0].start])
	if slices.ContainsFunc(fillers, func(word string) bool { return strings.HasPrefix(before, word+" ") }) {
		return text
	}
	return text[parts[0].start:]
}

// style is how a log writes its periods.
type style struct {
	form     form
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
		form:     stamps[latest].form,
		example:  clockForm.ReplaceAllString(column.Texts[latest], "$1"),
		daysInto: c.commonDaysInto(stamps, moments),
		padded:   stamps[latest].form != count, // unless a number shows otherwise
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
