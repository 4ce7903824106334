package history

import "fmt"

// Feedback says which of a log's outcomes are draws from the model.
type Feedback string

// The kinds of feedback.
const (
	SemiBandit Feedback = "semi-bandit" // those of played rounds
	Full       Feedback = "full"        // all
	Enrollment Feedback = "enrollment"  // those of people played, or enrolled the round before
)

// before returns the event of the round before event i, or an empty one.
func (p *Person) before(i int) Event {
	if i > 0 && p.Events[i-1].Round == p.Events[i].Round-1 {
		return p.Events[i-1]
	}
	return Event{}
}

// Informative reports whether the outcome of event i says anything of the person.
func (p *Person) Informative(i int, feedback Feedback) bool {
	e := p.Events[i]
	return e.Observed && (e.Played || feedback == Full || feedback == Enrollment && p.before(i).Success)
}

// Feedback checks the kind that the user gave or, given none, tells it from the
// rows and notes why.
func (l *Log) Feedback(given Feedback) (Feedback, error) {
	var stayed bool
	var impossible *Event // under enrollment; the first in the file
	for _, p := range l.People {
		for i, e := range p.Events {
			if before := p.before(i); e.Success && !e.Played {
				if stayed = true; before.Observed && !before.Success && (impossible == nil || e.Line < impossible.Line) {
					impossible = &p.Events[i]
				}
			}
		}
	}
	const breach = "has a success with neither a play nor a success in the period before"
	kind, reason := Enrollment, "each success follows a play or another success"
	switch {
	case given == Enrollment && impossible != nil:
		return "", l.At(*impossible).Errorf("this row %s, which enrollment does not allow; mend it, or give --feedback full or semi-bandit", breach)
	case given != "":
		return given, nil
	case impossible != nil:
		kind, reason = Full, fmt.Sprintf("line %d %s", impossible.Line, breach)
	case !stayed:
		kind, reason = SemiBandit, "only played rounds have a success"
	}
	l.Notes = append(l.Notes, fmt.Sprintf("taking %s for a log with %s feedback, as %s; --feedback says otherwise", l.Path, kind, reason))
	return kind, nil
}
