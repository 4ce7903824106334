package history

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"cobrah/internal/fault"
	"cobrah/internal/indicator"
)

var (
	pointZero = regexp.MustCompile(`^([+-]?\d+)[.,]0+$`)
	rounded   = regexp.MustCompile(`^\d[.,]\d+E\+\d+$`)
	idName    = regexp.MustCompile(`(?i)(^|[^a-z])id($|[^a-z])|[a-z]ID$|name|person|patient|participant|client|subject|user`)
)

// Likeness is the same for ids that a spreadsheet or a slip could have made of one another.
func Likeness(id string) string { return strings.TrimLeft(strings.TrimPrefix(spelling(id), "+"), "0") }

// spelling is Likeness, but for leading zeros.
func spelling(id string) string {
	if strings.HasSuffix(id, "0") {
		id = pointZero.ReplaceAllString(id, "$1")
	}
	return strings.Join(strings.Fields(strings.ToLower(id)), " ")
}

// checkIDs warns of one person under several ids. It reports whether the ids name people at all.
func (l *Log) checkIDs(header []string) bool {
	var twins [][2]*Person
	var mangled []*Person
	seen := make(map[string]*Person, len(l.People))
	for i := range l.People {
		p := &l.People[i]
		like := Likeness(p.ID)
		if other := seen[like]; other == nil {
			seen[like] = p
		} else if spelling(p.ID) == spelling(other.ID) || !p.meets(other) {
			twins = append(twins, [2]*Person{other, p})
		}
		if rounded.MatchString(p.ID) {
			mangled = append(mangled, p)
		}
	}
	where := func(p *Person) string {
		if p.First.File != l.Path {
			return fmt.Sprintf("%q (%s)", p.ID, p.First)
		}
		return fmt.Sprintf("%q (line %d)", p.ID, p.First.Line)
	}
	if twins != nil {
		l.WarnTwins(twins[0][1].First, Some(twins, func(pair [2]*Person) string { return where(pair[0]) + " and " + where(pair[1]) }))
	}
	if mangled != nil {
		l.Warnf(mangled[0].First, "a spreadsheet seems to have rounded long ids, which can make one person of several: %s. Export the column as text", Some(mangled, where))
	}
	return l.checkKey(header)
}

// WarnTwins warns of some pairs of ids that have the same [Likeness].
func (l *Log) WarnTwins(at fault.Place, pairs string) {
	l.Warnf(at, "ids that differ only by case, spaces, .0 or leading zeros are taken for different people: %s. If they are one, spell them alike", pairs)
}

// meets reports whether two people have rows in one round, and so are most likely two.
func (p *Person) meets(other *Person) bool {
	return slices.ContainsFunc(p.Events, func(e Event) bool {
		_, found := other.Row(int(e.Round))
		return found
	})
}

// checkKey warns of an id column that numbers the rows, or has one value, and then reports false.
func (l *Log) checkKey(header []string) bool {
	people, idle, numbered := 0, 0, true
	for _, p := range l.People {
		if len(p.Events) > 0 {
			people, idle = people+1, idle+indicator.Int(!p.Events[0].Played)
			numbered = numbered && strings.Trim(p.ID, "0123456789") == ""
		}
	}
	others := slices.DeleteFunc(slices.Clone(header), func(name string) bool {
		return !idName.MatchString(name) || slices.ContainsFunc(l.columns[:], func(own string) bool { return strings.EqualFold(own, strings.TrimSpace(name)) })
	})
	remedy := "Name the column of people with --columns id=NAME"
	if len(others) > 0 {
		remedy = fmt.Sprintf("If the people are in %s, give --columns id=%[1]s", others[0])
	}
	switch rows := l.Rows.Used + l.Rows.Merged; {
	case rows < 5:
		return true
	case people == 1:
		l.Warnf(l.at(0), "%s has one value, so the log is of one person. %s", l.columns[idColumn], remedy)
	case people == rows && l.Rounds > l.first && (len(others) > 0 || idle > 0 && (numbered || rows >= 100)): // a young, sparse log has no repeats either
		l.Warnf(l.at(0), "each of the %d rows has its own %s, so nobody has a history; it may number the rows and not the people. %s", rows, l.columns[idColumn], remedy)
	default:
		return true
	}
	return false
}
