// Package history reads a programme's log: who was played in each period, and
// what came of it. It accounts for every row, and warns of a shape that could mislead.
package history

import (
	"fmt"
	"slices"
	"strings"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/internal/fault"
	"cobrah/internal/table"
)

// Log is a log with its people in order of id, whatever the order of its rows.
type Log struct {
	Path   string
	People []Person
	Rounds int
	// Settled is the last round whose outcomes seem to be all in.
	Settled int
	Rows    Account
	Roster  string // its path, if there is one
	table.Remarks

	calendar *calendar.Calendar
	origin   int // the calendar's period before round 1
	first    int // the first round with a row
	columns  [len(Columns)]string
	chances  []float64 // by line
}

// Account says what became of the rows under the header. Each is counted once.
type Account struct{ Used, Merged, Skipped int }

// Person is one id's rows, in order of round.
type Person struct {
	ID     string
	Events []Event
	First  fault.Place // where the id first stands
	// Joined is the round in which the person's state starts. Left is the first round
	// after their time in the programme, or 0.
	Joined, Left int
	Away         bool // in the round after the log

	knownStart, knownEnd bool // from the roster
}

// In reports whether the person is in the programme in a round.
func (p *Person) In(round int) bool { return p.Joined <= round && (p.Left == 0 || round < p.Left) }

// Event is a row. In a round without one, a person is neither played nor observed.
// It is small, as a log may have a hundred million.
type Event struct {
	Round, Line               int32 // from 1
	person                    int32
	Played, Observed, Success bool
	blank                     bool // the row gives neither a play nor an outcome
}

// Chance returns what the column of [Format.Chance] gives for an event, or 0 for nothing.
func (l *Log) Chance(e Event) float64 {
	if int(e.Line) >= len(l.chances) {
		return 0
	}
	return l.chances[e.Line]
}

// RequireRows returns an error, which says so, if the log has no row to use.
func (l *Log) RequireRows() error {
	switch {
	case l.Rows.Used > 0:
		return nil
	case l.Rows.Skipped > 0:
		return l.at(0).Errorf("there are no rows under the header, but for those that were skipped")
	}
	return l.at(0).Errorf("there are no rows under the header")
}

// At returns the place of an event.
func (l *Log) At(e Event) fault.Place { return l.at(int(e.Line)) }

func (l *Log) at(line int) fault.Place { return fault.Place{File: l.Path, Line: line} }

// Phrase names a round as the log does, for use in a sentence.
func (l *Log) Phrase(round int) string {
	if l.first == 0 {
		return "the first period"
	}
	return l.calendar.Phrase(l.origin + round)
}

// Spell writes a round as the log would.
func (l *Log) Spell(round int) string { return l.calendar.Spell(l.origin + round) }

// Summary says what was read.
func (l *Log) Summary() string {
	people := 0
	for i := range l.People {
		if l.People[i].First.File == l.Path {
			people++
		}
	}
	text := fmt.Sprintf("Read %s: %s; %s used, %d merged, %d skipped", l.Path, People(people), several(l.Rows.Used, "row"), l.Rows.Merged, l.Rows.Skipped)
	if l.Rounds >= l.first && l.Rounds > 0 {
		text += fmt.Sprintf("; %s, from %s to %s", several(l.Rounds-l.first+1, l.calendar.Unit), l.Spell(l.first), l.Spell(l.Rounds))
	}
	return text + "."
}

// skip accounts for rows that are left out, and says why.
func (l *Log) skip(lines []int, why string) {
	if l.Rows.Skipped += len(lines); len(lines) > 0 {
		l.Notef("%s: skipped %s %s (%s)", l.Path, several(len(lines), "row"), why, onLines(lines))
	}
}

func several(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// People writes a number of people.
func People(n int) string { return strings.Replace(several(n, "person"), "persons", "people", 1) }

// Some lists the first few of many things.
func Some[T any](all []T, word func(T) string) string {
	const most = 5
	var words []string
	for _, one := range all[:min(len(all), most)] {
		words = append(words, word(one))
	}
	if len(all) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(words, ", "), len(all)-most)
	}
	return strings.Join(words, ", ")
}

func onLines(lines []int) string {
	_, noun, _ := strings.Cut(several(len(lines), "line"), " ")
	return noun + " " + Some(lines, func(line int) string { return fmt.Sprint(line) })
}

// Find returns the number of the person's event in a round, and whether they have one.
func (p *Person) Find(round int) (int, bool) {
	return slices.BinarySearchFunc(p.Events, round, func(e Event, round int) int { return int(e.Round) - round })
}

// Row returns that event, or an empty one.
func (p *Person) Row(round int) (Event, bool) {
	if i, found := p.Find(round); found {
		return p.Events[i], true
	}
	return Event{}, false
}
