// Package history reads a programme's log: who was played in each period, and
// what came of it.
package history

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"cobrah/internal/fault"
	"cobrah/internal/limit"
	"cobrah/internal/table"
)

// Columns are the names that a log's columns have unless the user gives others.
var Columns = [...]string{"id", "period", "played", "outcome"}

const (
	idColumn = iota
	periodColumn
	playedColumn
	outcomeColumn
)

// Format says how to read a log.
type Format struct {
	Columns  [len(Columns)]string
	Period   string // "day" or "week" if periods are dates
	Dates    string // "dmy" or "mdy", if known
	Encoding string
}

// Log is a log with its people in order of id, whatever the order of its rows.
type Log struct {
	Path   string
	People []Person
	Rounds int
	Notes  []string
}

// Person is one id's rows, in order of round.
type Person struct {
	ID     string
	Events []Event
}

// Event is a row. In a round without one, a person is neither played nor observed.
type Event struct {
	Round                     int // from 1
	Played, Observed, Success bool
	Line                      int
}

// Read reads the log at path.
func Read(path string, format Format) (*Log, error) {
	t, err := table.Read(path, table.Layout{
		Required: format.Columns[:], Encoding: format.Encoding,
		Hint: "; name the columns with --columns id=..,period=..,played=..,outcome=..",
	})
	if err != nil {
		return nil, err
	}
	log := &Log{Path: path, Notes: t.Notes}
	if t.Len() == 0 {
		return log, nil
	}
	rounds, err := log.readRounds(t, format)
	if err != nil {
		return nil, err
	}
	people := map[string][]Event{}
	for row, round := range rounds {
		id, err := t.ID(row, idColumn)
		if err != nil {
			return nil, err
		}
		event := Event{Round: round, Observed: !t.Missing(row, outcomeColumn), Line: t.At(row).Line}
		if event.Observed {
			if event.Success, err = t.Flag(row, outcomeColumn); err != nil {
				return nil, err
			}
		}
		if event.Observed || !t.Missing(row, playedColumn) { // a row with neither says what no row would
			if event.Played, err = t.Flag(row, playedColumn); err != nil {
				return nil, err
			}
		}
		people[id], log.Rounds = append(people[id], event), max(log.Rounds, round)
	}
	for _, id := range slices.Sorted(maps.Keys(people)) {
		events, err := log.inOrder(id, people[id], format.Period)
		if err != nil {
			return nil, err
		}
		log.People = append(log.People, Person{id, events})
	}
	return log, nil
}

// At returns the place of an event.
func (l *Log) At(e Event) fault.Place { return fault.Place{File: l.Path, Line: e.Line} }

// inOrder sorts a person's events, and drops those that repeat another.
func (l *Log) inOrder(id string, events []Event, period string) ([]Event, error) {
	slices.SortStableFunc(events, func(a, b Event) int { return a.Round - b.Round })
	for i := 1; i < len(events); i++ {
		if a, b := events[i-1], events[i]; a.Round == b.Round && (a.Played != b.Played || a.Observed != b.Observed || a.Success != b.Success) {
			return nil, l.At(b).Errorf("this row conflicts with line %d, which is also for id %q in the same %s; keep one", a.Line, id, cmp.Or(period, "period"))
		}
	}
	return slices.CompactFunc(events, func(a, b Event) bool { return a.Round == b.Round }), nil
}

// readRounds returns each row's round. A period is its own round, unless the log
// counts from 0. Dates count from the first day, or its week from Monday.
func (l *Log) readRounds(t *table.Table, format Format) (rounds []int, err error) {
	if format.Period == "" {
		rounds, err = readPeriods(t)
	} else {
		rounds, err = t.Days(periodColumn, format.Dates)
	}
	if err != nil {
		return nil, err
	}
	const longAgoMonday = 4 - 7*200_000 // 5 January 1970 was one
	for row := 0; row < len(rounds) && format.Period == "week"; row++ {
		rounds[row] = (rounds[row] - longAgoMonday) / 7
	}
	first := slices.Min(rounds)
	if format.Period == "" && first > 1 {
		l.Notes = append(l.Notes, fmt.Sprintf("%s starts at period %d, so everyone rests in the periods before it", l.Path, first))
	}
	for row := range rounds {
		if format.Period != "" || first == 0 {
			rounds[row] += 1 - first
		}
		if rounds[row] > limit.Periods {
			return nil, t.At(row).Errorf("%s is %q, which is round %d; the limit is %d", format.Columns[periodColumn], t.Text(row, periodColumn), rounds[row], limit.Periods)
		}
	}
	return rounds, nil
}

func readPeriods(t *table.Table) ([]int, error) {
	periods := make([]int, t.Len())
	for row := range periods {
		period, err := t.Whole(row, periodColumn)
		switch {
		case (err != nil || period > limit.Periods) && t.IsDate(row, periodColumn):
			return nil, t.At(row).Errorf("the period is the date %q; say what a round is with --period day or --period week", t.Text(row, periodColumn))
		case err != nil:
			return nil, err
		case period < 0:
			return nil, t.At(row).Errorf("the period is %d; periods count from 1, or from 0", period)
		}
		periods[row] = period
	}
	return periods, nil
}
