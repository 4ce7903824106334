package logcheck

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/numeric"
	"cobrah/internal/wording"
)

const (
	// A log that is not routine is still dense with this fill, if most people have a row at the other end.
	denseFill = 0.95
	// In a dense log, a silence is odd if more than oddExcess times as many people share it as are expected to.
	oddExcess = 10
	// presenceTests share the probability of a false alarm: rows and outcomes, each at both ends.
	presenceTests = 4
)

// checkPresence warns of people whose rows, or outcomes, stop early or start late, unless the roster explains it.
func checkPresence(log *history.Log) {
	warned := [2]map[*history.Person]bool{{}, {}} // by side, so that nobody is named twice for one
	awaited := map[*history.Person]bool{}
	check := func(a attendance, what string) {
		for _, end := range []side{atEnd, atStart} {
			var stays []stay
			for _, s := range a.oddlySilent(end) {
				switch {
				case warned[end][s.person] || rosterExplains(s.person, end):
				case end == atEnd && isAwaited(log, s):
					awaited[s.person] = true
				default:
					warned[end][s.person] = true
					stays = append(stays, s)
				}
			}
			if stays != nil {
				warnOfSilence(log, stays, end, what)
			}
		}
	}

	check(attendanceOf(log, history.Event.Filled), "rows")
	outcomes := attendanceOf(log, func(e history.Event) bool { return e.Observed })
	if outcomes.routine {
		check(outcomes, "outcomes")
	}
	if len(awaited) > 0 {
		log.Notef("%s: the last outcomes of %s are not yet in. Those rows count as unobserved",
			log.Path, wording.People(len(awaited)))
	}
}

// mostLatePeriods is a chosen limit on how long after the others an outcome may come in.
const mostLatePeriods = 3

// isAwaited reports whether a silence is only that of outcomes which are not yet in: it is short,
// and the person's rows go on to the log's end.
func isAwaited(log *history.Log, s stay) bool {
	_, isThere := s.person.Row(log.Rounds)
	return isThere && log.Settled-int(s.last.Round) <= mostLatePeriods
}

func rosterExplains(p *history.Person, end side) bool {
	if end == atStart {
		return p.KnownStart
	}
	return p.KnownEnd
}

// oddlySilent returns the stays that are silent at one end for longer than chance allows.
func (a attendance) oddlySilent(end side) []stay {
	isOdd := func(s stay) bool { return a.oddInASparseLog(s, end) }
	if a.isDense(end) {
		shortest := a.shortestOddSilence(end)
		isOdd = func(s stay) bool { return s.silence[end] >= shortest }
	}

	var odd []stay
	for _, s := range a.stays {
		if isOdd(s) {
			odd = append(odd, s)
		}
	}
	return odd
}

// isDense reports whether people are expected to have a row at one end of the log.
func (a attendance) isDense(end side) bool {
	atOtherEnd := 0
	for _, s := range a.stays {
		if s.silence[end.opposite()] == 0 {
			atOtherEnd++
		}
	}
	return a.isRegister() || a.fill >= denseFill && 2*atOtherEnd > len(a.stays)
}

// shortestOddSilence returns the shortest silence that too many people share, or math.MaxInt for none.
//
// In a dense log each row is missing with the chance 1 − fill. So the number of people who are silent for
// at least k periods is about Poisson, with the mean people × (1 − fill)ᵏ.
func (a attendance) shortestOddSilence(end side) int {
	withSilence := make([]int, a.periods+1) // people, by its length
	for _, s := range a.stays {
		withSilence[s.silence[end]]++
	}

	silent := len(a.stays) - withSilence[0] // for at least k periods
	for k := 1; silent > 0; k++ {
		expected := float64(len(a.stays)) * math.Pow(1-a.fill, float64(k))
		if oddExcess*expected < float64(silent) {
			chance := distuv.Poisson{Lambda: expected}.Survival(float64(silent - 1))
			if chance < unlikely/presenceTests {
				return k
			}
		}
		silent -= withSilence[k]
	}
	return math.MaxInt
}

// oddInASparseLog reports whether a silence is over twice the longest step between anyone's rows, and
// unlikely at the person's own rate. If n rows fall at random, all are in a share s of the periods with the chance sⁿ.
func (a attendance) oddInASparseLog(s stay, end side) bool {
	if longestStep := a.longestGap + 1; s.silence[end] <= 2*longestStep {
		return false
	}
	draws := s.rows
	if !a.routine { // then one visit brings a run of rows
		draws = s.runs
	}
	share := 1 - float64(s.silence[end])/float64(a.periods)
	return float64(len(a.stays))*math.Pow(share, float64(draws)) < unlikely
}

// warnOfSilence names the longest silences first.
func warnOfSilence(log *history.Log, stays []stay, end side, what string) {
	slices.SortStableFunc(stays, func(a, b stay) int { return b.silence[end] - a.silence[end] })

	edge := func(s stay) history.Event { return s.last }
	verb, relation := "stop early", "after"
	remedy := "They are taken to be resting, and may be listed. " +
		"If they have left, give --roster with the column left, or without them"
	if end == atStart {
		edge = func(s stay) history.Event { return s.first }
		verb, relation = "start late", "before"
		remedy = "They are taken to have rested from the log's start, which distorts their state. " +
			"If they joined later, give --roster with the column joined"
	}

	people := wording.Some(stays, func(s stay) string {
		e := edge(s)
		return fmt.Sprintf("%q has none %s %s (%s)", s.person.ID, relation, log.Spell(int(e.Round)), log.Line(e))
	})
	log.Warnf(log.At(edge(stays[0])), "the %s of %s %s: %s. %s", what, wording.People(len(stays)), verb, people, remedy)
}

// CheckUnseen warns of people who are known from another file and have no row, in a log that has
// one for everyone else.
func CheckUnseen(log *history.Log, ids []string, file string) {
	if len(ids) == 0 || !attendanceOf(log, history.Event.Filled).isRegister() {
		return
	}
	log.Warnf(log.File(), "the log has no row for %s of %s: %s. "+
		"They are taken to have rested throughout, and may be listed. Say who is in the programme with --roster",
		wording.People(len(ids)), file, wording.Quoted(ids))
}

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
	fill       float64 // the probability of a row in a period between someone's first and last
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
