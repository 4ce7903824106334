package logcheck

import (
	"fmt"
	"iter"
	"math"

	"cobrah/host/internal/cohort/column"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/numeric"
	"cobrah/internal/wording"
)

// How much of a log it takes for a column with one value to be odd.
const (
	oddRows      = 4
	oddSuccesses = 3 // fewer, as a sheet of ticks has only successes and is a common fault
	// A young programme may well contact everyone.
	oddPlays  = 20
	oddRounds = 5
)

// totals counts a log's events.
type totals struct{ rows, plays, outcomes, successes, unansweredPlays int }

func totalsOf(log *history.Log) (n totals) {
	for i := range log.People {
		for _, e := range log.People[i].Events {
			n.rows++
			n.plays += numeric.IndicatorInt(e.Played())
			n.outcomes += numeric.IndicatorInt(e.Observed)
			n.successes += numeric.IndicatorInt(e.Success)
			n.unansweredPlays += numeric.IndicatorInt(e.Played() && !e.Observed)
		}
	}
	return n
}

// checkValues warns of a column that has only one value, and of plays that never have an outcome.
func checkValues(log *history.Log) {
	n := totalsOf(log)
	played, outcome := log.Columns.Played, log.Columns.Outcome
	switch {
	case n.outcomes == 0 && n.rows > 0 && log.Sheets != nil:
		log.Warnf(log.File(), "no sheet has a value in %s yet, so nothing can be learnt until one has", outcome)
	case n.outcomes == 0 && n.rows >= oddRows:
		log.Warnf(log.File(), "no row has a value in %s, so nothing can be learnt; "+
			"name the right column with --columns", outcome)
	case !log.HasAmounts && n.successes == n.outcomes && n.outcomes >= oddSuccesses:
		log.Warnf(log.File(), "no %s is 0: all %d are 1. If only successes have a row, add the others.%s",
			outcome, n.outcomes, log.AdviseOnBlanks())
	case log.HasAmounts && n.successes == 0 && n.outcomes >= oddRows:
		log.Warnf(log.File(), "every %s is 0, so nothing can be learnt; name the right column with --columns", outcome)
	case n.successes == 0 && n.outcomes >= oddRows:
		log.Warnf(log.File(), "no %s is 1: all %d are 0. "+
			"Check the column with --columns, and its words with --values", outcome, n.outcomes)
	}

	rounds := log.Rounds - log.First + 1
	switch {
	case n.plays == 0 && log.Kinds.Named(): // checkKinds tells of each
	case n.plays == 0 && n.rows >= oddRows:
		log.Warnf(log.File(), "no row has %s 1, so the log cannot show what a play does. "+
			"Check the column with --columns, and its words with --values", played)
	case n.plays == len(log.People)*rounds && n.plays >= oddPlays && rounds >= oddRounds:
		contact := "1"
		if log.Kinds.Named() {
			contact = "a contact"
		}
		log.Warnf(log.File(), "%s is %s for everyone in every period, so the log cannot show what a rest does. "+
			"Check the column with --columns", played, contact)
	}

	if n.outcomes > 0 && n.unansweredPlays > 0 {
		checkUnanswered(log, n)
	}
}

// Someone whose plays all lack an outcome is odd if chance would give a log fewer than silentByChance such
// people. So is someone with silentPlays of them, where under silentOthersRate of others' plays lack one.
const (
	silentByChance   = 10 * unlikely
	silentPlays      = 3
	silentOthersRate = 0.2
)

// checkUnanswered looks for people whose plays all lack an outcome, where others' have one.
func checkUnanswered(log *history.Log, n totals) {
	var silent []string
	var example history.Event
	for i := range log.People {
		p := &log.People[i]
		plays, last := playsIfNoneAnswered(p, log.Settled)
		if plays == 0 || p.Away || !p.In(log.Rounds+1) {
			continue
		}

		// The share of others' plays that lack an outcome, by Laplace's rule of succession.
		othersRate := float64(n.unansweredPlays-plays+1) / float64(n.plays-plays+2)
		byChance := float64(len(log.People)) * math.Pow(othersRate, float64(plays))
		if byChance < silentByChance || plays >= silentPlays && othersRate < silentOthersRate {
			if silent == nil {
				example = last
			}
			count := wording.Count(plays, "play")
			silent = append(silent, fmt.Sprintf("%q (%s, the last on %s)", p.ID, count, log.Line(last)))
		}
	}

	if silent != nil {
		log.Warnf(log.At(example), "the plays of %s have no outcomes: %s. "+
			"A policy learns nothing of them, and may list them for ever. "+
			"If they cannot be reached, say so with --roster.%s",
			wording.People(len(silent)), wording.List(silent), log.AdviseOnBlanks())
	}
}

// playsIfNoneAnswered counts a person's plays up to a round, and returns the last. It is 0 if any has an outcome.
func playsIfNoneAnswered(p *history.Person, upTo int) (plays int, last history.Event) {
	for _, e := range p.Events {
		if !e.Played() || int(e.Round) > upTo {
			continue
		}
		if e.Observed {
			return 0, history.Event{}
		}
		plays++
		last = e
	}
	return plays, last
}

// checkAmounts warns of a code for no answer. Other large amounts pass, as a few customers do spend the most.
func checkAmounts(log *history.Log) {
	if !log.HasAmounts {
		return
	}
	amounts := func(yield func(float64) bool) {
		for e := range observedEvents(log) {
			if !yield(log.Outcome(e)) {
				return
			}
		}
	}
	code, found := column.FindCode(amounts)
	if !found {
		return
	}

	for e := range observedEvents(log) {
		if log.Outcome(e) == code.Number {
			log.Warnf(log.At(e), "%s is %.0f, where the usual amounts are from %g to %g. It counts as an amount. "+
				"If it is a code for no answer, give --values outcome:%.0[2]f=NA",
				log.Columns.Outcome, code.Number, code.Least, code.Greatest)
			return
		}
	}
}

func observedEvents(log *history.Log) iter.Seq[history.Event] {
	return func(yield func(history.Event) bool) {
		for i := range log.People {
			for _, e := range log.People[i].Events {
				if e.Observed && !yield(e) {
					return
				}
			}
		}
	}
}

// checkKinds warns of each kind of contact whose effect the log cannot show.
func checkKinds(log *history.Log) {
	if !log.Kinds.Named() || log.Rows.Used == 0 {
		return
	}
	outcomes := make([]int, 1+log.Kinds.Count())
	examples := make([]history.Event, len(outcomes))
	for i := range log.People {
		for _, e := range log.People[i].Events {
			examples[e.Action] = e
			if e.Observed {
				outcomes[e.Action]++
			}
		}
	}

	contacts := log.Contacts()
	for _, action := range log.Kinds.Actions() {
		name := log.Kinds.Name(action)
		switch {
		case contacts[action] == 0:
			log.Warnf(log.File(), "no row has %s %q, so the log cannot show what that kind of contact does, and a list "+
				"that has it is a guess. If it is not new, check its spelling in --costs", log.Columns.Played, name)
		case outcomes[action] == 0:
			log.Warnf(log.At(examples[action]), "%s is %q in %s, such as this one, and none has an outcome. So the log "+
				"cannot show what that kind of contact does.%s",
				log.Columns.Played, name, wording.Count(contacts[action], "row"), log.AdviseOnBlanks())
		}
	}
}
