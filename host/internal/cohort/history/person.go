package history

import (
	"slices"

	"cobrah/internal/fault"
)

// Event is a row. In a round without one, a person is neither played nor observed.
// It takes 16 bytes, as a log may have a hundred million.
type Event struct {
	Round, Line int32 // from 1
	// Person numbers the event's id in the order of the file, by which events are sorted while it is read.
	Person            int32
	Action            uint8 // [Rest], or the number of one of the log's [Kinds]
	Observed, Success bool  // an amount is a success unless it is 0; see [Log.Outcome]
	Blank             bool  // the row's cells give neither a play nor an outcome
}

// Played reports whether the person got a contact of any kind.
func (e Event) Played() bool { return e.Action != Rest }

// Filled reports whether a row gives anything, in its own cells or by the meaning that the user gave a blank.
func (e Event) Filled() bool { return !e.Blank || e.Observed }

// Person is one id's rows, in order of round.
type Person struct {
	ID     string
	Events []Event
	First  fault.Place // where the id first stands
	// Joined is the round in which the person's state starts. Left is the first round
	// after their time in the programme, or 0.
	Joined, Left int
	Away         bool // in the round after the log
	OnlyInRoster bool
	// KnownStart and KnownEnd say whether a roster tells when the person came, and whether they are still there.
	KnownStart, KnownEnd bool
	// RosterLine is the person's line in the roster, and NextLine that of a row which the log has ready
	// for the round after it. Each is 0 if there is none.
	RosterLine, NextLine int32
}

// In reports whether the person is in the programme in a round.
func (p *Person) In(round int) bool { return p.Joined <= round && (p.Left == 0 || round < p.Left) }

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

// Before returns the event of the round before event i, or an empty one.
func (p *Person) Before(i int) Event {
	if i > 0 && p.Events[i-1].Round == p.Events[i].Round-1 {
		return p.Events[i-1]
	}
	return Event{}
}
