package calendar

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

var digitsForm = regexp.MustCompile(`\d+`)

// Spell writes a period as the log would: it puts the period's numbers into the style's example.
func (c *Calendar) Spell(period int) string {
	s := c.style
	firstDay := c.firstDay(period)
	day := firstDay + s.daysInto
	t := dateOf(day)
	switch s.kind {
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

// Phrase names a period in a sentence, as "period 12" or "the week of 2025-01-06".
func (c *Calendar) Phrase(period int) string {
	text := c.Spell(period)
	if c.style.kind == count && c.word == "" {
		return "period " + text
	}
	hasWord := c.word != "" || strings.HasPrefix(plain(text), "week")
	namesWholePeriod := c.Unit == "day" || c.style.kind == month || c.style.kind == isoWeek && c.Unit == "week"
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
	monthIsNamed := s.kind == month && namedMonthForm.MatchString(plain(s.example))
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
