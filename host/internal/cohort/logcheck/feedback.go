package logcheck

import (
	"fmt"
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/wording"
)

// When successes are so rare that they may be slips, and the user is asked. The limits are
// empirical, and TestFeedbackIsToldFromUnplayedSuccesses guards them.
const (
	// Up to someSlips successes are doubted if they are under one in rowsPerSomeSlips of the rows
	// that could have had one, and any number if they are under one in rowsPerSlip.
	someSlips        = 10
	rowsPerSomeSlips = 50
	rowsPerSlip      = 500

	// Up to fewSlips successes are doubted in far smaller logs: as evidence of full feedback if they are
	// under half of such rows, and of enrollment if there are enrollmentRows of those.
	fewSlips       = 2
	enrollmentRows = 20
)

// evidence is the successes among some rows that could have had one.
type evidence struct {
	successes, rows int
	lines           []int // the lowest few of the successes
}

func (ev *evidence) add(e history.Event) {
	ev.rows++
	if !e.Success {
		return
	}
	ev.successes++
	if place, _ := slices.BinarySearch(ev.lines, int(e.Line)); place < wording.MostListed {
		ev.lines = slices.Insert(ev.lines, place, int(e.Line))
		ev.lines = ev.lines[:min(len(ev.lines), wording.MostListed)]
	}
}

// rare reports whether the successes may well be slips.
func (ev *evidence) rare() bool {
	if ev.successes <= someSlips {
		return rowsPerSomeSlips*ev.successes < ev.rows
	}
	return rowsPerSlip*ev.successes < ev.rows
}

// unplayed is the outcomes of rounds without a play, by what came in the round before.
type unplayed struct {
	afterFailure, afterSuccess, afterNoOutcome, atStart evidence
	// earlierSuccesses counts all successes that have a round after them, played or not.
	earlierSuccesses int
}

func tallyUnplayed(log *history.Log) *unplayed {
	u := &unplayed{}
	for _, p := range log.People {
		for i, e := range p.Events {
			if e.Success && int(e.Round) < log.Rounds {
				u.earlierSuccesses++
			}
			if e.Played() || !e.Observed {
				continue
			}
			switch before := p.Before(i); {
			case before.Success:
				u.afterSuccess.add(e)
			case before.Observed:
				u.afterFailure.add(e)
			case int(e.Round) > max(log.First, p.Joined):
				u.afterNoOutcome.add(e)
			default:
				u.atStart.add(e)
			}
		}
	}
	return u
}

// stayed is the unplayed successes that enrollment allows. Each success gives one chance to stay enrolled.
func (u *unplayed) stayed() evidence {
	return evidence{
		successes: u.afterSuccess.successes + u.afterNoOutcome.successes + u.atStart.successes,
		rows:      u.earlierSuccesses,
		lines:     slices.Concat(u.afterSuccess.lines, u.afterNoOutcome.lines, u.atStart.lines),
	}
}

// breach describes a row that enrollment does not allow.
const breach = "has a success with neither a play nor a success in the period before"

// Feedback checks the kind that the user gave or, given none, tells it from the
// rows and notes why. It asks where only a few rows would decide.
func Feedback(log *history.Log, given history.Feedback) (history.Feedback, error) {
	if log.HasAmounts && given == history.Enrollment {
		return "", fault.Inputf("--feedback %s is about successes, so it does not go with --amounts", given)
	}
	u := tallyUnplayed(log)
	if given == history.Enrollment && u.afterFailure.successes > 0 {
		return "", log.AtLine(u.afterFailure.lines[0]).Errorf("this row %s, which enrollment does not allow; "+
			"mend it, or give --feedback full or semi-bandit", breach)
	}
	if given == history.Once {
		return u.feedbackUpToASuccess(), nil
	}
	if given != "" {
		return given, nil
	}

	kind, reason, err := u.feedback(log)
	if err != nil {
		return "", err
	}
	if log.Rows.Used > 0 {
		log.Notef("taking %s for a log with %s feedback, as %s; --feedback says otherwise", log.Path, kind, reason)
	}
	return kind, nil
}

// feedbackUpToASuccess counts every outcome of a log that ends with each person's first success.
func (u *unplayed) feedbackUpToASuccess() history.Feedback {
	if u.afterFailure.rows+u.afterNoOutcome.rows+u.atStart.rows == 0 {
		return history.SemiBandit
	}
	return history.Full
}

func (u *unplayed) feedback(log *history.Log) (kind history.Feedback, reason string, err error) {
	if log.HasAmounts {
		if u.afterFailure.successes+u.stayed().successes == 0 {
			return history.SemiBandit, "only played rounds have an amount", nil
		}
		return history.Full, "rounds without a play have amounts too", nil
	}
	if breaches := u.afterFailure; breaches.successes > 0 {
		few := breaches.successes <= fewSlips && 2*breaches.successes < breaches.rows
		if few || breaches.rare() {
			return "", "", ask(log, breaches, history.Full, breach)
		}
		return history.Full, fmt.Sprintf("%s %s", log.Lines(breaches.lines[0]), breach), nil
	}

	stayed := u.stayed()
	if stayed.successes == 0 {
		return history.SemiBandit, "only played rounds have a success", nil
	}
	if u.afterFailure.rows+u.afterSuccess.rows+u.afterNoOutcome.rows == 0 {
		return history.Full, "people succeed without a play, and no later outcome shows that they were enrolled", nil
	}
	few := stayed.successes <= fewSlips && stayed.rows >= enrollmentRows
	if few || stayed.rare() {
		return "", "", ask(log, stayed, history.Enrollment, "has a success without a play")
	}
	if u.afterNoOutcome.successes > max(fewSlips, u.afterSuccess.successes) {
		const format = "most unplayed successes, as on %s, have no outcome in the period before"
		return history.Full, fmt.Sprintf(format, log.Lines(u.afterNoOutcome.lines[0])), nil
	}
	return history.Enrollment, "no success follows a failure without a play", nil
}

func ask(log *history.Log, ev evidence, kind history.Feedback, what string) error {
	choices := "full, enrollment or semi-bandit"
	if kind == history.Full { // the rows are those that enrollment does not allow
		choices = "full or semi-bandit"
	}
	return log.AtLine(ev.lines[0]).Errorf("this row %s. Only %s (%s) would make this a log with %s feedback; "+
		"mend any slip, or say which outcomes count with --feedback %s",
		what, wording.Count(ev.successes, "row"), log.Lines(ev.lines...), kind, choices)
}
