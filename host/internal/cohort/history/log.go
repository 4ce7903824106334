// Package history holds a programme's log: who was played in each period, and what came of it.
//
// Package logfile reads one, and package logcheck tells what kind it is, and warns of a shape that could mislead.
package history

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"slices"

	"cobrah/host/internal/cohort/calendar"
	"cobrah/internal/fault"
	"cobrah/internal/numeric"
	"cobrah/internal/table"
	"cobrah/internal/wording"
)

// Log is a log with its people in order of id, whatever the order of its rows.
// Its periods are numbered from 1, and are then called rounds.
type Log struct {
	table.Remarks
	Path                 string
	Sheets               []table.Part // its files, if it is a folder
	Roster               string       // its path, if there is one
	Header, RosterHeader []string     // as the files have them
	Columns              Columns
	Rows                 Account

	People []Person
	Kinds  Kinds
	// HasAmounts says that outcomes are amounts, and not successes and failures.
	HasAmounts bool
	// Once says that a success can happen once. Whoever has had it has left, and has no later events.
	Once bool
	// Reversal is the argument of --values that would make successes of failures, and failures of successes.
	Reversal string
	// BlanksAsZero is the argument of --values that would read each cell without an outcome as 0. It is
	// empty if there is no such cell, but for those whose meaning the user has given.
	BlanksAsZero string
	// What only some logs have is kept by line, so that the others pay no memory for it.
	Amounts       ByLine[float64]
	Probabilities []ByLine[float64] // for each column of them that was read
	Lists         []List            // for each column that records one, and was read
	Unavailable   ByLine[bool]
	// Further is the other columns that the user has named.
	Further []*Column

	Calendar *calendar.Calendar
	Origin   int // the calendar's period before round 1
	First    int // the first round with a row, or 0 if there is none
	Rounds   int
	// Settled is the last round whose outcomes seem to be all in.
	Settled int
	// UnfilledSheet is a row that has a draw for the round after the log, if there is one.
	UnfilledSheet fault.Place
}

// Columns is the names of the columns of a log and its roster.
type Columns struct {
	ID, Period, Played, Outcome, Available string
	Year                                   string // empty unless the periods' year has a column of its own
	Joined, Left                           string // which only a roster has
}

// Names lists those that every log has.
func (c Columns) Names() []string { return []string{c.ID, c.Period, c.Played, c.Outcome} }

// Account says what became of the rows under the header. Each is counted once.
type Account struct{ Used, Merged, Skipped int }

// Impossible stands in a log's Probabilities for a probability of 0, as 0 there is an empty cell.
const Impossible = -1

// Probability returns an event's probability in one of the columns that have them, and whether its cell has one.
func (l *Log) Probability(e Event, column int) (probability float64, given bool) {
	probability = l.Probabilities[column].At(e.Line)
	return max(0, probability), probability != 0
}

// List is a column that records a list for each period, such as whom a draw chose.
type List struct {
	Name  string
	cells ByLine[uint8] // one more than the action, or 0 for a blank
}

// At returns the action that the list has in an event's row, and whether its cell has one.
func (l List) At(e Event) (action int, given bool) {
	cell := int(l.cells.At(e.Line))
	return max(Rest, cell-1), cell > 0
}

// Set sets the action of a line.
func (l *List) Set(line int32, action int) { l.cells.Set(line, uint8(action+1)) }

// The columns that a sheet has beside the log's own.
const (
	ListedColumn = "listed" // by the policy
	DrawnColumn  = "drawn"  // after a part of the list was left to chance
)

// Contacts counts the events of each action, rest first.
func (l *Log) Contacts() []int {
	counts := make([]int, 1+l.Kinds.Count())
	for i := range l.People {
		for _, e := range l.People[i].Events {
			counts[e.Action]++
		}
	}
	return counts
}

// Outcome returns an event's outcome as a number: its amount, or 1 for a success. It is 0 if there is none.
func (l *Log) Outcome(e Event) float64 {
	if l.HasAmounts {
		return l.Amounts.At(e.Line)
	}
	return numeric.Indicator(e.Success)
}

// Available reports whether an event's person could be contacted in its period, as they can unless its row says no.
func (l *Log) Available(e Event) bool { return !l.Unavailable.At(e.Line) }

// RequireRows returns an error, which says so, if the log has no row to use.
func (l *Log) RequireRows() error {
	switch {
	case l.Rows.Used > 0:
		return nil
	case l.Header == nil && table.IsFolder(l.Path):
		return l.File().Errorf("the folder has no table with a log's columns")
	case l.Rows.Skipped > 0:
		return l.File().Errorf("there are no rows under the header, but for those that were skipped")
	}
	return l.File().Errorf("there are no rows under the header")
}

// AdviseOnBlanks returns a sentence, after a space, that says how to read the cells
// without an outcome as 0. It is empty if there is no such cell.
func (l *Log) AdviseOnBlanks() string {
	if l.BlanksAsZero == "" {
		return ""
	}
	meaning := "a failure"
	if l.HasAmounts {
		meaning = "0"
	}
	if l.Sheets != nil {
		meaning += ", and never an outcome that is late"
	}
	return fmt.Sprintf(" If a blank means %s, give --values %s", meaning, l.BlanksAsZero)
}

// File returns the place of the whole log.
func (l *Log) File() fault.Place { return fault.Place{File: l.Path} }

func (l *Log) source() table.Source { return table.Source{Path: l.Path, Parts: l.Sheets} }

// AtLine returns the place of a line. A folder's lines are numbered through all of its sheets.
func (l *Log) AtLine(line int) fault.Place { return l.source().AtLine(line) }

// Lines names the first few of some lines, for use in a sentence.
func (l *Log) Lines(lines ...int) string { return l.source().Lines(lines...) }

// Line names an event's line, for use in a sentence.
func (l *Log) Line(e Event) string { return l.Lines(int(e.Line)) }

// At returns the place of an event.
func (l *Log) At(e Event) fault.Place { return l.AtLine(int(e.Line)) }

// Phrase names a round as the log does, for use in a sentence.
func (l *Log) Phrase(round int) string {
	if l.First == 0 {
		return "the first period"
	}
	return l.Calendar.Phrase(l.Origin + round)
}

// Spell writes a round as the log would.
func (l *Log) Spell(round int) string { return l.Calendar.Spell(l.Origin + round) }

// Digest is a hash of the rounds, the people, and each one's contacts and outcomes.
// It is the same however the file spells or orders them.
func (l *Log) Digest() string {
	hash := sha256.New()
	data := binary.AppendVarint(nil, int64(l.Rounds))
	for i := range l.People {
		p := &l.People[i]
		data = fmt.Appendf(data, "%q%d:", p.ID, len(p.Events))
		for _, e := range p.Events {
			data = binary.AppendVarint(data, int64(e.Round))
			data = append(data, e.Action, byte(numeric.IndicatorInt(e.Observed)))
			data = binary.AppendUvarint(data, math.Float64bits(l.Outcome(e)))
		}
		hash.Write(data)
		data = data[:0]
	}
	return hex.EncodeToString(hash.Sum(data))
}

// Summary says what was read.
func (l *Log) Summary() string {
	people := 0 // but for a roster's newcomers
	for i := range l.People {
		if !l.People[i].OnlyInRoster {
			people++
		}
	}

	name := l.Path
	if l.Sheets != nil {
		name += " (" + wording.Count(len(l.Sheets), "table") + ")"
	}
	text := fmt.Sprintf("Read %s: %s; %s used, %d merged, %d skipped",
		name, wording.People(people), wording.Count(l.Rows.Used, "row"), l.Rows.Merged, l.Rows.Skipped)
	if l.Rounds >= l.First && l.Rounds > 0 {
		periods := wording.Count(l.Rounds-l.First+1, l.Calendar.Unit)
		text += fmt.Sprintf("; %s, from %s to %s", periods, l.Spell(l.First), l.Spell(l.Rounds))
	}
	if l.Kinds.Named() {
		text += "; contacts: " + l.Kinds.Tally(l.Contacts())
	}
	return text + "."
}

// Feedback says which of a log's outcomes are draws from the model.
type Feedback string

// The kinds of feedback.
const (
	SemiBandit Feedback = "semi-bandit" // those of played rounds
	Full       Feedback = "full"        // all
	Enrollment Feedback = "enrollment"  // those of people played, or enrolled the round before

	// Once counts those up to a person's first success. It is only ever given: the log that is read
	// with it has lost the later rows, and has one of the other kinds. See [Log.Once].
	Once Feedback = "once"
)

// Informative reports whether the outcome of event i says anything of the person.
func (p *Person) Informative(i int, feedback Feedback) bool {
	e := p.Events[i]
	if !e.Observed {
		return false
	}
	if e.Played() || feedback == Full {
		return true
	}
	return feedback == Enrollment && p.Before(i).Success
}

// StillEnrolled reports whether the person's last outcome is a success, and only outcomes that are
// not yet in could undo it.
func (l *Log) StillEnrolled(p *Person) bool {
	for _, e := range slices.Backward(p.Events) {
		if e.Observed {
			return e.Success && int(e.Round) >= l.Settled && int(e.Round) < l.Rounds
		}
	}
	return false
}
