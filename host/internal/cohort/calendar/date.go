package calendar

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

var (
	// Stata and SAS put a colon before the time. Some programs put the year after it.
	timeForm   = regexp.MustCompile(`^(.+?)(?:t|[ ,_]+|:)(?:at |à |um )?(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([ap]\.?m\.?)? ?(.*?)( \d{4})?$`)
	offsetForm = regexp.MustCompile(`^(?:z|utc|gmt|(?:utc|gmt)? ?([+-])(\d\d?)(?::?(\d\d))?)(?: ?[(\[].*)?$`)
	zoneName   = regexp.MustCompile(`^\pL{2,5}$`)
	tokenForm  = regexp.MustCompile(`\d+|[\pL\pM]+`)
)

// parseOffset returns the seconds east of UTC.
func parseOffset(text string) (seconds int, ok bool) {
	m := offsetForm.FindStringSubmatch(strings.ToLower(text))
	if m == nil || whole(m[2]) > 14 || whole(m[3]) > 59 {
		return 0, false
	}
	if seconds = 3600*whole(m[2]) + 60*whole(m[3]); m[1] == "-" {
		seconds = -seconds
	}
	return seconds, true
}

// dated reads a date, with or without a time of day.
func (r *reader) dated(text string) (s stamp, err error) {
	s.kind = date
	if m := timeForm.FindStringSubmatch(text); m != nil {
		hour, minute, second, zone := whole(m[2]), whole(m[3]), whole(m[4]), m[6]
		if m[5] != "" && hour <= 12 {
			hour = hour%12 + 12*strings.Count(m[5], "p")
		}
		offset, zoned := parseOffset(zone)
		switch {
		case hour > 24 || minute > 59 || second > 60:
			return s, errors.New("which has no such time of day")
		case zone != "" && !zoned && (r.zone != nil || !zoneName.MatchString(zone)):
			return s, fmt.Errorf("whose zone %.20q is not an offset such as +05:30", zone)
		}
		text, s.offset, s.zoned = m[1]+m[7], int32(offset), zoned
		s.second = int32(min(3600*hour+60*minute+second, secondsInDay-1))
	}
	day, known := r.days[text]
	if !known {
		parts := dateParts(text)
		r.ordered = r.ordered || parts.needOrder()
		if day, known = parts.day(r.order); !known {
			return s, parts.complaint(r.order)
		}
		r.days[text] = day
	}
	s.value = day
	return r.inZone(s), nil
}

// part is one of a date's three numbers, or its month's name, with its place in the text.
type part struct {
	text       string
	start, end int
}

func (p part) named() bool { return p.text[0] > '9' }

type parts []part

// fillers may stand between the parts of a date, as may a day's name before them.
var fillers = strings.Fields("st nd rd th er o of de del г года 年 月 日 년 월 일 week wk w c wc commencing beginning starting")

func withoutOrdinal(text string) string {
	if len(text) >= 2 && slices.Contains(fillers[:4], text[:2]) {
		return text[2:]
	}
	return text
}

// dateParts returns nil for a text that has more in it than a date.
func dateParts(text string) (found parts) {
	for i, place := range tokenForm.FindAllStringIndex(text, -1) {
		p := part{text[place[0]:place[1]], place[0], place[1]}
		switch word := plain(p.text); {
		case word == "" || p.named() && slices.Contains(fillers, word):
		case !p.named() || monthNumber(word) > 0:
			found = append(found, p)
		case i > 0 && !slices.ContainsFunc(Weekdays, func(day string) bool { return len(word) >= 3 && strings.HasPrefix(day, word) }):
			return nil
		}
	}
	if len(found) == 4 && found[0].named() { // a day's name that starts like a month's, such as the French mar.
		found = found[1:]
	}
	if len(found) == 1 && len(found[0].text) == 8 && !found[0].named() {
		p := found[0]
		return parts{{p.text[:4], p.start, p.start + 4}, {p.text[4:6], p.start + 4, p.start + 6}, {p.text[6:], p.start + 6, p.end}}
	}
	if len(found) != 3 {
		return nil
	}
	return found
}

func (p parts) needOrder() bool {
	return p != nil && len(p[0].text) <= 2 && !slices.ContainsFunc(p, part.named)
}

// roles says which part is the day, the month and the year.
func (p parts) roles(order string) string {
	switch {
	case p.needOrder():
		return order
	case p[0].named():
		return "mdy"
	case len(p[0].text) == 4:
		return "ymd"
	}
	return "dmy"
}

func (p parts) day(order string) (int, bool) {
	if p == nil {
		return 0, false
	}
	roles := p.roles(order)
	y, m, d := p[strings.IndexByte(roles, 'y')], p[strings.IndexByte(roles, 'm')], p[strings.IndexByte(roles, 'd')]
	number := whole(m.text)
	if m.named() {
		number = monthNumber(plain(m.text))
	}
	day, ok := civil(fullYear(y.text), number, whole(d.text))
	return day, ok && !y.named() && (len(y.text) == 2 || len(y.text) == 4) && len(d.text) <= 2
}

func (p parts) complaint(order string) error {
	for _, other := range Orders[:2] {
		if _, ok := p.day(other); ok {
			return fmt.Errorf("which does not fit the order %s of the other dates", order)
		}
	}
	return errors.New("which is neither a number nor a date such as 2024-03-31")
}

// fullYear puts a year of two digits from 1969 to 2068, as POSIX does.
func fullYear(digits string) int {
	if len(digits) == 2 {
		return 1969 + (whole(digits)+31)%100
	}
	return whole(digits)
}

// civil returns a date as days since 1970, if there is such a date.
func civil(year, month, day int) (int, bool) {
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return dayOf(t), year >= 0 && year <= 9999 && t.Year() == year && int(t.Month()) == month && t.Day() == day
}

// monthNames has a row for each language.
var monthNames = func() (names [][]string) {
	for _, row := range []string{
		"january february march april may june july august september october november december",
		"janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
		"januar februar märz april mai juni juli august september oktober november dezember",
		"enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
		"janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
		"gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
		"januari februari maart april mei juni juli augustus september oktober november december",
		"januari februari maret april mei juni juli agustus september oktober november desember",
		"januari februari machi aprili mei juni julai agosti septemba oktoba novemba desemba",
	} {
		names = append(names, strings.Fields(row))
	}
	return names
}()

// contractions are the short names that are not the start of the long one.
var contractions = strings.NewReplacer("mrz", "mar", "mrt", "maa")

func fold(word string) string {
	return contractions.Replace(strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(word)))
}

// monthIn returns the one month, from 1, whose name in a language starts with word, or 0.
func monthIn(names []string, word string) (number int) {
	word = fold(word)
	for i, name := range names {
		if len(word) >= 3 && strings.HasPrefix(fold(name), word) {
			if number > 0 {
				return 0
			}
			number = i + 1
		}
	}
	return number
}

func monthNumber(word string) int {
	for _, names := range monthNames {
		if number := monthIn(names, word); number > 0 {
			return number
		}
	}
	return 0
}
