package history

import (
	"fmt"
	"slices"

	"cobrah/internal/indicator"
)

// Feedback says which of a log's outcomes are draws from the model.
type Feedback string

// The kinds of feedback.
const (
	SemiBandit Feedback = "semi-bandit" // those of played rounds
	Full       Feedback = "full"        // all
	Enrollment Feedback = "enrollment"  // those of people played, or enrolled the round before
)

// Before returns the event of the round before event i, or an empty one.
func (p *Person) Before(i int) Event {
	if i > 0 && p.Events[i-1].Round == p.Events[i].Round-1 {
		return p.Events[i-1]
	}
	return Event{}
}

// Informative reports whether the outcome of event i says anything of the person.
func (p *Person) Informative(i int, feedback Feedback) bool {
	e := p.Events[i]
	return e.Observed && (e.Played || feedback == Full || feedback == Enrollment && p.Before(i).Success)
}

// clue is the rows that speak for a kind of feedback, out of those that could have.
type clue struct {
	count, chances int
	lines          []int // the first few
}

func (c *clue) add(e Event) {
	if c.chances++; e.Success {
		c.count++
		if i, _ := slices.BinarySearch(c.lines, int(e.Line)); i < 5 {
			c.lines = slices.Insert(c.lines[:min(len(c.lines), 4)], i, int(e.Line))
		}
	}
}

// slight reports whether the rows are so few that they may well be slips.
func (c *clue) slight() bool {
	return c.count <= 10 && 50*c.count < c.chances || 500*c.count < c.chances
}

// Feedback checks the kind that the user gave or, given none, tells it from the
// rows and notes why. It asks where only a few rows would decide.
func (l *Log) Feedback(given Feedback) (Feedback, error) {
	// Of the unplayed outcomes: those after a failure, after a success, and after no outcome.
	var afterFailure, afterSuccess, afterNothing, atStart clue
	successes := 0
	for _, p := range l.People {
		for i, e := range p.Events {
			successes += indicator.Int(e.Success && int(e.Round) < l.Rounds)
			switch before := p.Before(i); {
			case e.Played || !e.Observed:
			case before.Success:
				afterSuccess.add(e)
			case before.Observed:
				afterFailure.add(e)
			case int(e.Round) > max(l.first, p.Joined):
				afterNothing.add(e)
			default:
				atStart.add(e)
			}
		}
	}
	const breach = "has a success with neither a play nor a success in the period before"
	stayed := clue{afterSuccess.count + afterNothing.count + atStart.count, successes, slices.Concat(afterSuccess.lines, afterNothing.lines, atStart.lines)}
	kind, reason := Enrollment, "no success follows a failure without a play"
	switch c := afterFailure; {
	case given == Enrollment && c.count > 0:
		return "", l.at(c.lines[0]).Errorf("this row %s, which enrollment does not allow; mend it, or give --feedback full or semi-bandit", breach)
	case given != "":
		return given, nil
	case c.count > 0 && (c.slight() || c.count <= 2 && 2*c.count < c.chances):
		return "", l.ask(c, Full, breach)
	case c.count > 0:
		kind, reason = Full, fmt.Sprintf("line %d %s", c.lines[0], breach)
	case stayed.count == 0:
		kind, reason = SemiBandit, "only played rounds have a success"
	case stayed.slight() || stayed.count <= 2 && stayed.chances >= 20:
		return "", l.ask(stayed, Enrollment, "has a success without a play")
	case afterNothing.count > max(2, afterSuccess.count):
		kind, reason = Full, fmt.Sprintf("most unplayed successes, as on line %d, have no outcome in the period before", afterNothing.lines[0])
	}
	l.Notef("taking %s for a log with %s feedback, as %s; --feedback says otherwise", l.Path, kind, reason)
	return kind, nil
}

func (l *Log) ask(c clue, kind Feedback, what string) error {
	return l.at(c.lines[0]).Errorf("this row %s. Only %s (%s) would make this a log with %s feedback; mend any slip, or say which outcomes count with --feedback full, enrollment or semi-bandit",
		what, several(c.count, "row"), onLines(c.lines), kind)
}

// StillEnrolled reports whether the person's last outcome is a success, and only outcomes that are not yet in could undo it.
func (l *Log) StillEnrolled(p *Person) bool {
	for _, e := range slices.Backward(p.Events) {
		if e.Observed {
			return e.Success && int(e.Round) >= l.Settled && int(e.Round) < l.Rounds
		}
	}
	return false
}
