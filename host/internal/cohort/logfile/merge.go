package logfile

import (
	"cmp"
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/wording"
)

// Combinations are what several rows for one person and period can come to.
var Combinations = []string{"any", "first", "last", "sum"}

// checkCombination refuses one that does not suit the kind of outcome.
func checkCombination(format Format) error {
	if format.Combine == "sum" && !format.Amounts {
		return fault.Inputf("--combine sum adds amounts, so it needs --amounts; for successes, give --combine any")
	}
	if format.Combine == "any" && format.Amounts {
		return fault.Inputf("--combine any is for successes; with --amounts, give --combine sum, first or last")
	}
	return nil
}

// mergedExamples is how many lines the note on merged rows names.
const mergedExamples = 3

// merge gives each person one event for each round that they have rows in.
// It works in place, so that all people's events stay in the one array that the scan filled.
func merge(log *history.Log, rows *datedRows, how string) error {
	rows.sortByPersonAndTime()

	var examples, repeatedAmounts []int // lines
	var previous history.Event          // the last row that is not blank
	kept := rows.events[:0]
	personStart := 0 // in kept
	for _, e := range rows.events {
		// Two equal amounts at different times are two purchases, say. At one time they may be a row that was copied.
		isRepeat := how == "" && repeatsAmount(log, previous, e) && rows.period(previous) == rows.period(e)
		isLater := isRepeat && rows.compareTimes(previous.Round, e.Round) != 0
		earlier := previous
		if !e.Blank {
			previous = e
		}

		e.Round = int32(rows.period(e) - log.Origin)
		if isLater {
			return conflict(log, e, earlier)
		}
		if isRepeat {
			repeatedAmounts = append(repeatedAmounts, int(e.Line))
		}
		last := len(kept) - 1
		samePerson := last >= 0 && kept[last].Person == e.Person
		if samePerson && kept[last].Round == e.Round {
			if err := combine(log, &kept[last], e, how); err != nil {
				return err
			}
			log.Rows.Merged++
			if len(examples) < mergedExamples {
				examples = append(examples, int(e.Line))
			}
			continue
		}

		if !samePerson {
			personStart = len(kept)
		}
		kept = append(kept, e)
		log.People[e.Person].Events = slices.Clip(kept[personStart:])
	}

	log.Rows.Used = len(kept)
	if log.Rows.Merged > 0 {
		noteMerged(log, examples, how)
	}
	if repeatedAmounts != nil {
		log.Warnf(log.AtLine(repeatedAmounts[0]), "an amount that stands twice for one person and %s counts once (%s). "+
			"If both count, give --combine sum, and if one is a copy, --combine first",
			log.Calendar.Unit, log.Lines(repeatedAmounts...))
	}
	return nil
}

// repeatsAmount reports whether two rows give one person the same amount, other than 0.
func repeatsAmount(log *history.Log, a, b history.Event) bool {
	return log.HasAmounts && a.Person == b.Person && a.Success && b.Success && log.Outcome(a) == log.Outcome(b)
}

// sortByPersonAndTime puts rows of one time in the order of their lines.
func (d *datedRows) sortByPersonAndTime() {
	slices.SortFunc(d.events, func(a, b history.Event) int {
		if a.Person != b.Person {
			return int(a.Person - b.Person)
		}
		return cmp.Or(d.compareTimes(a.Round, b.Round), int(a.Line-b.Line))
	})
}

// compareTimes takes the numbers of two periods' texts.
func (d *datedRows) compareTimes(a, b int32) int {
	x, y := &d.moments[a], &d.moments[b]
	return cmp.Or(cmp.Compare(x.Period, y.Period), cmp.Compare(x.Second, y.Second))
}

func noteMerged(log *history.Log, examples []int, how string) {
	slices.Sort(examples)
	reason := "as they add nothing to it"
	if how != "" {
		reason = "by --combine " + how
	}
	log.Notef("%s: merged %s, such as %s, with another for the same person and %s, %s",
		log.Path, wording.Count(log.Rows.Merged, "row"), log.Lines(examples...), log.Calendar.Unit, reason)
}

// combine takes a later row into an event.
func combine(log *history.Log, e *history.Event, later history.Event, how string) error {
	if e.Blank {
		inheritDraw(log, later, *e)
	}
	if later.Blank {
		inheritDraw(log, *e, later)
	}
	// A blank row adds nothing, unless the event is blank too and a blank means an outcome.
	if later.Blank && (!e.Blank || !later.Observed) {
		return nil
	}
	if e.Blank || how == "last" {
		*e = later
		return nil
	}
	if how == "first" {
		return nil
	}

	bothAvailable := log.Available(*e) && log.Available(later)
	if bothAvailable && !sameDraw(log, *e, later) {
		what := "probability"
		if log.Lists != nil {
			what = "probability, draw or list"
		}
		return log.At(later).Errorf("this row has another %s than %s, which is also for id %q in %s; "+
			"give each draw a period of its own, or keep one with --combine first or last",
			what, log.Line(*e), log.People[e.Person].ID, log.Phrase(int(e.Round)))
	}
	if e.Played() && later.Played() && e.Action != later.Action {
		return log.At(later).Errorf("this row has %s and %s has %s, both for id %q in %s; a person gets one kind "+
			"of contact in a period. Keep one, with --combine first or last, or name both together as a kind of its own",
			log.Kinds.Name(int(later.Action)), log.Line(*e), log.Kinds.Name(int(e.Action)),
			log.People[e.Person].ID, log.Phrase(int(e.Round)))
	}
	if how != "" {
		addUp(log, e, later)
		return nil
	}
	sameOutcome := e.Observed == later.Observed && log.Outcome(*e) == log.Outcome(later)
	if !sameOutcome || e.Action != later.Action || log.Available(*e) != log.Available(later) {
		return conflict(log, *e, later)
	}
	return nil
}

// addUp makes an event say whatever either row does. Someone who could be contacted once could be in the period.
func addUp(log *history.Log, e *history.Event, later history.Event) {
	sum := log.Outcome(*e) + log.Outcome(later)
	if !log.Available(*e) && log.Available(later) {
		e.Line = later.Line
	}
	e.Action = max(e.Action, later.Action) // which are the same, unless one is rest
	e.Observed = e.Observed || later.Observed
	e.Success = sum != 0
	if log.HasAmounts {
		log.Amounts.Set(e.Line, sum)
	}
}

func conflict(log *history.Log, a, b history.Event) error {
	hint := ""
	if log.Calendar.Unit == "week" {
		hint = ". If your weeks start on another day, give --week-starts"
	}
	together := "any"
	if log.HasAmounts {
		together = "sum"
	}
	at := log.AtLine(int(max(a.Line, b.Line)))
	return at.Errorf("this row conflicts with %s, which is also for id %q in %s; "+
		"keep one, or say what they come to with --combine %s, first or last%s",
		log.Lines(int(min(a.Line, b.Line))), log.People[a.Person].ID, log.Phrase(int(a.Round)), together, hint)
}
