package calendar

import (
	"cmp"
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
	kind   kind
	model  string // the text of its latest time, without the time of day
	within int    // how many days into its period every date is, or else 0
	padded bool   // whether numbers below 10 have a leading zero
	months []string
}

var (
	digitsForm = regexp.MustCompile(`\d+`)
	clock      = regexp.MustCompile(`(?i)(?:t|[ ,_]+|:)(?:at |à |um )?\d\d?:\d\d.*?( \d{4})?$`)
)

func (c *Calendar) learnStyle(column Column, stamps []stamp, moments []Moment) {
	latest := slices.Index(stamps, slices.MaxFunc(stamps, byTime))
	s := style{kind: stamps[latest].kind, model: clock.ReplaceAllString(column.Texts[latest], "$1"), within: stamps[0].value - c.firstDay(moments[0].Period)}
	s.padded = s.kind != count
	votes := make([]int, len(monthNames))
	for i := range stamps {
		if stamps[i].value-c.firstDay(moments[i].Period) != s.within || c.Unit == "month" && s.within >= 28 {
			s.within = 0
		}
		if i%(1+len(stamps)/1000) > 0 {
			continue
		}
		for _, token := range tokenForm.FindAllString(plain(clock.ReplaceAllString(column.Texts[i], "")), -1) {
			if len(token) == 1 && token[0] <= '9' || token[0] == '0' {
				s.padded = len(token) > 1
			}
			for language := 0; language < len(votes) && token[0] > '9'; language++ {
				votes[language] += min(1, monthIn(monthNames[language], token))
			}
		}
	}
	s.months = monthNames[slices.Index(votes, slices.Max(votes))]
	c.style = s
}

// Spell writes a period as the log would.
func (c *Calendar) Spell(period int) string {
	s, day := c.style, c.firstDay(period)
	t := dateOf(day + s.within)
	switch s.kind {
	case count:
		if place := digitsForm.FindStringIndex(s.model); place != nil && c.word != "" {
			return s.model[:place[0]] + s.number(period) + withoutOrdinal(s.model[place[1]:])
		}
		return strconv.Itoa(period)
	case isoWeek:
		year, week := dateOf(day + 3).ISOWeek()
		return s.pair(year, week)
	case month:
		return s.pair(t.Year(), int(t.Month()))
	case serial:
		return fmt.Sprintf("%d (%s)", day+s.within+serialOf1970, t.Format("2006-01-02"))
	}
	found := dateParts(s.model)
	if _, ok := found.day(cmp.Or(c.order, "dmy")); !ok {
		return t.Format("2006-01-02")
	}
	text, roles := s.model, found.roles(cmp.Or(c.order, "dmy"))
	for i, p := range slices.Backward(found) {
		value := map[byte]int{'y': t.Year(), 'm': int(t.Month()), 'd': t.Day()}[roles[i]]
		text = text[:p.start] + s.like(p.text, value, roles[i] == 'y') + withoutOrdinal(text[p.end:])
	}
	start := 0
	if before := plain(text[:found[0].start]); !slices.ContainsFunc(fillers, func(word string) bool { return strings.HasPrefix(before, word+" ") }) {
		start = found[0].start // leaves out the name of the day
	}
	return text[start:]
}

// Phrase names a period in a sentence, as "period 12" or "the week of 2025-01-06".
func (c *Calendar) Phrase(period int) string {
	switch text := c.Spell(period); {
	case c.style.kind == count && c.word == "":
		return "period " + text
	case c.Unit == "day" || c.word != "" || c.style.kind == month || c.style.kind == isoWeek && c.Unit == "week" || strings.HasPrefix(plain(text), "week"):
		return text
	default:
		return fmt.Sprintf("the %s of %s", c.Unit, text)
	}
}

// pair writes a year with its week or month.
func (s style) pair(year, n int) string {
	if numberForm.MatchString(s.model) && !pairForm.MatchString(s.model) {
		return strconv.Itoa(100*year + n)
	}
	named := s.kind == month && namedMonth.MatchString(plain(s.model))
	return tokenForm.ReplaceAllStringFunc(s.model, func(token string) string {
		switch digits := token[0] <= '9'; {
		case digits && (len(token) == 4 || named):
			return s.like(token, year, true)
		case digits || named && monthNumber(plain(token)) > 0:
			return s.like(token, n, false)
		}
		return token
	})
}

// like writes a value as the model writes another of its kind.
func (s style) like(model string, value int, year bool) string {
	switch {
	case year && len(model) == 2:
		return fmt.Sprintf("%02d", value%100)
	case year:
		return fmt.Sprintf("%04d", value)
	case model[0] <= '9':
		return s.number(value)
	}
	name := []rune(s.months[value-1])
	if length := utf8.RuneCountInString(model); length == 3 && monthIn(s.months, string(name[:3])) > 0 {
		name = name[:3]
	}
	if first, _ := utf8.DecodeRuneInString(model); model == strings.ToUpper(model) {
		return strings.ToUpper(string(name))
	} else if unicode.IsUpper(first) {
		name[0] = unicode.ToUpper(name[0])
	}
	return string(name)
}

func (s style) number(n int) string {
	if s.padded {
		return fmt.Sprintf("%02d", n)
	}
	return strconv.Itoa(n)
}
