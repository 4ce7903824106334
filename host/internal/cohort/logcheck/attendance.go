package logcheck

import (
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/numeric"
)

// side is one end of a log.
type side int

const (
	atStart side = iota
	atEnd
)

func (s side) opposite() side { return 1 - s }

// stay is where a person's rows lie, on a timeline without the periods in which nobody has one.
type stay struct {
	person      *history.Person
	first, last history.Event
	rows        int
	runs        int    // of rows in consecutive periods
	silence     [2]int // by side: the periods before the first row, and after the last
}

// attendance is how regularly people have rows between their first and last.
type attendance struct {
	stays      []stay
	periods    int     // in which anyone has a row
	fill       float64 // the chance of a row in a period between someone's first and last
	longestGap int
	routine    bool // whether people have rows even when nothing happens to them
}

const (
	// A log is routine if more than one in rowsPerIdleRow has neither a play nor a success the period before.
	rowsPerIdleRow = 20
	// A routine log with this fill is a register.
	registerFill = 0.8
)

// isRegister reports whether nearly everyone has a row in nearly every period.
func (a attendance) isRegister() bool { return a.routine && a.fill >= registerFill }

// attendanceOf looks only at the events for which counts is true.
func attendanceOf(log *history.Log, counts func(history.Event) bool) attendance {
	place, periods := placeRounds(log, counts)
	a := attendance{periods: periods}
	var rows, idleRows, innerRows, missedRows int
	for i := range log.People {
		s := stay{person: &log.People[i]}
		for j, e := range s.person.Events {
			if !counts(e) {
				continue
			}
			if s.rows == 0 {
				s.first = e
				s.runs = 1
			} else if gap := place[e.Round] - place[s.last.Round] - 1; gap > 0 {
				s.runs++
				missedRows += gap
				a.longestGap = max(a.longestGap, gap)
			}
			s.rows++
			s.last = e
			mayBeEnrolled := !log.HasAmounts && s.person.Before(j).Success
			idleRows += numeric.IndicatorInt(!e.Played() && !mayBeEnrolled)
		}
		if s.rows == 0 {
			continue
		}

		s.silence[atStart] = place[s.first.Round]
		s.silence[atEnd] = periods - 1 - place[s.last.Round]
		a.stays = append(a.stays, s)
		rows += s.rows
		innerRows += max(0, s.rows-2)
	}

	a.fill = float64(innerRows+1) / float64(innerRows+missedRows+2) // Laplace's rule of succession
	a.routine = rowsPerIdleRow*idleRows > rows
	return a
}

// placeRounds numbers, from 0, the rounds that have an event which counts.
func placeRounds(log *history.Log, counts func(history.Event) bool) (place []int, periods int) {
	used := make([]bool, log.Rounds+1)
	for i := range log.People {
		for _, e := range log.People[i].Events {
			if counts(e) {
				used[e.Round] = true
			}
		}
	}
	place = make([]int, len(used))
	for round := range used {
		place[round] = periods
		if used[round] {
			periods++
		}
	}
	return place, periods
}
