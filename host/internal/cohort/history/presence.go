package history

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat/distuv"

	"cobrah/internal/indicator"
)

// stay is where a person's rows lie, on a timeline without the periods in which nobody has one.
type stay struct {
	person      *Person
	first, last Event
	rows, runs  int    // a run is rows in a row
	quiet       [2]int // the periods before the first, and after the last
}

const (
	atStart = iota
	atEnd
)

// attendance is how regularly people have rows between their first and last.
type attendance struct {
	stays   []stay
	periods int
	fill    float64
	longest int  // gap
	routine bool // whether people have rows even when nothing happens to them
}

// attendance counts only the events for which present is true.
func (l *Log) attendance(present func(Event) bool) (a attendance) {
	place := make([]int, l.Rounds+1)
	for i := range l.People {
		for _, e := range l.People[i].Events {
			place[e.Round] |= indicator.Int(present(e))
		}
	}
	for round, has := range place {
		place[round], a.periods = a.periods, a.periods+has
	}
	var rows, idle, between, missed int
	for i := range l.People {
		s := stay{person: &l.People[i]}
		for j, e := range s.person.Events {
			if !present(e) {
				continue
			}
			if s.rows++; s.rows == 1 {
				s.first, s.runs = e, 1
			} else {
				gap := place[e.Round] - place[s.last.Round] - 1
				missed, a.longest, s.runs = missed+gap, max(a.longest, gap), s.runs+min(gap, 1)
			}
			s.last, idle = e, idle+indicator.Int(!e.Played && !s.person.Before(j).Success)
		}
		if s.rows > 0 {
			s.quiet = [2]int{place[s.first.Round], a.periods - 1 - place[s.last.Round]}
			a.stays, rows, between = append(a.stays, s), rows+s.rows, between+max(0, s.rows-2)
		}
	}
	a.fill, a.routine = float64(between+1)/float64(between+missed+2), 20*idle > rows
	return a
}

// register reports whether the log has a row for nearly everyone in nearly every period.
func (l *Log) register() bool {
	a := l.attendance(Event.Says)
	return a.routine && a.fill >= 0.8
}

// odd returns the stays that are quiet at one end for longer than chance allows.
func (a attendance) odd(end int) []stay {
	people, there := float64(len(a.stays)), make([]int, a.periods+1) // how many are quiet for each length
	for _, s := range a.stays {
		there[s.quiet[end]]++
	}
	opposite := 0
	for _, s := range a.stays {
		opposite += indicator.Int(s.quiet[1-end] == 0)
	}
	if dense := a.fill >= 0.8 && a.routine || a.fill >= 0.95 && 2*opposite > len(a.stays); dense {
		// Each row is missing with the chance 1 − fill. Find the shortest silence that too many share.
		for length, longer := 1, len(a.stays)-there[0]; longer > 0; length, longer = length+1, longer-there[length] {
			expected := people * math.Pow(1-a.fill, float64(length))
			if 10*expected < float64(longer) && (distuv.Poisson{Lambda: expected}).Survival(float64(longer-1)) < unlikely/4 {
				return slices.DeleteFunc(slices.Clone(a.stays), func(s stay) bool { return s.quiet[end] < length })
			}
		}
		return nil
	}
	// In a sparse log a silence must pass twice anyone's gap, and be unlikely at the person's own rate.
	return slices.DeleteFunc(slices.Clone(a.stays), func(s stay) bool {
		share := 1 - float64(s.quiet[end])/float64(a.periods)
		chances := s.rows
		if !a.routine { // then one visit brings a run of rows
			chances = s.runs
		}
		return s.quiet[end] <= 2*a.longest+2 || people*math.Pow(share, float64(chances)) >= unlikely
	})
}

// checkPresence warns of people whose rows, or outcomes, stop early or start late, unless the roster explains it.
func (l *Log) checkPresence() {
	warned := map[*Person]int{} // a bit for each end
	for _, kind := range []struct {
		name    string
		present func(Event) bool
	}{{"rows", Event.Says}, {"outcomes", func(e Event) bool { return e.Observed }}} {
		a := l.attendance(kind.present)
		for end := atEnd; end >= atStart && (kind.name == "rows" || a.routine); end-- {
			stays := slices.DeleteFunc(a.odd(end), func(s stay) bool {
				return warned[s.person]>>end&1 == 1 || end == atStart && s.person.knownStart || end == atEnd && s.person.knownEnd
			})
			slices.SortStableFunc(stays, func(a, b stay) int { return b.quiet[end] - a.quiet[end] })
			for _, s := range stays {
				warned[s.person] |= 1 << end
			}
			if len(stays) > 0 {
				l.warnQuiet(stays, end, kind.name)
			}
		}
	}
}

func (l *Log) warnQuiet(stays []stay, end int, what string) {
	edge, word := func(s stay) Event { return s.last }, "after"
	verb, remedy := "stop early", "They are taken to be resting, and may be listed. If they have left, give --roster with the column left, or without them"
	if end == atStart {
		edge, word = func(s stay) Event { return s.first }, "before"
		verb, remedy = "start late", "They are taken to have rested from the log's start, which distorts their state. If they joined later, give --roster with the column joined"
	}
	l.Warnf(l.At(edge(stays[0])), "the %s of %s %s: %s. %s", what, People(len(stays)), verb, Some(stays, func(s stay) string {
		return fmt.Sprintf("%q has none %s %s (line %d)", s.person.ID, word, l.Spell(int(edge(s).Round)), edge(s).Line)
	}), remedy)
}

// CheckUnseen warns of people who are known from another file and have no row, in a log that has one for everyone else.
func (l *Log) CheckUnseen(ids []string, file string) {
	if len(ids) > 0 && l.register() {
		l.Warnf(l.at(0), "the log has no row for %s of %s: %s. They are taken to have rested throughout, and may be listed. Say who is in the programme with --roster",
			People(len(ids)), file, Some(ids, strconv.Quote))
	}
}
