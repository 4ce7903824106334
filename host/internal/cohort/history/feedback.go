package history

import "slices"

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
