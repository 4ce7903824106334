package history

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"cobrah/internal/indicator"
)

// checkValues warns of a column that has only one value, and of plays that never have an outcome.
func (l *Log) checkValues() {
	var rows, plays, outcomes, successes, unanswered int
	for i := range l.People {
		for _, e := range l.People[i].Events {
			rows, plays, outcomes = rows+1, plays+indicator.Int(e.Played), outcomes+indicator.Int(e.Observed)
			successes, unanswered = successes+indicator.Int(e.Success), unanswered+indicator.Int(e.Played && !e.Observed)
		}
	}
	const few = 4
	played, outcome := l.columns[playedColumn], l.columns[outcomeColumn]
	switch file := l.at(0); {
	case outcomes == 0 && rows >= few:
		l.Warnf(file, "no row has a value in %s, so nothing can be learnt; name the right column with --columns", outcome)
	case outcomes < few-1:
	case successes == outcomes:
		l.Warnf(file, "no %s is 0: all %d are 1. If a blank means no, give --values blank=0; if only successes have a row, add the others", outcome, outcomes)
	case successes == 0 && outcomes >= few:
		l.Warnf(file, "no %s is 1: all %d are 0. Check the column with --columns, and its words with --values", outcome, outcomes)
	}
	if plays == 0 && rows >= few {
		l.Warnf(l.at(0), "no row has %s 1, so the log cannot show what a play does. Check the column with --columns, and its words with --values", played)
	} else if plays >= 5*few && l.Rounds >= l.first+few && plays == len(l.People)*(l.Rounds-l.first+1) {
		l.Warnf(l.at(0), "%s is 1 for everyone in every period, so the log cannot show what a rest does. Check the column with --columns", played)
	}
	if outcomes > 0 && unanswered > 0 {
		l.checkUnanswered(plays, unanswered)
	}
}

// checkUnanswered looks for people whose plays all lack an outcome, where others' have one.
func (l *Log) checkUnanswered(allPlays, allUnanswered int) {
	var silent []string
	var first Event
	for _, p := range l.People {
		plays, answered, last := 0, false, Event{}
		for _, e := range p.Events {
			if e.Played && int(e.Round) <= l.Settled {
				plays, answered, last = plays+1, answered || e.Observed, e
			}
		}
		others := float64(allUnanswered-plays+1) / float64(allPlays-plays+2)
		if !answered && plays > 0 && (float64(len(l.People))*math.Pow(others, float64(plays)) < 10*unlikely || plays >= 3 && others < 0.2) {
			silent, first = append(silent, fmt.Sprintf("%q (%s, the last on line %d)", p.ID, several(plays, "play"), last.Line)), cmp.Or(first, last)
		}
	}
	if silent != nil {
		l.Warnf(l.At(first), "the plays of %s have no outcomes: %s. A policy learns nothing of them, and may list them for ever. "+
			"If no answer is a failure, write 0 or give --values outcome:blank=0; if they cannot be reached, say so with --roster",
			People(len(silent)), Some(silent, strings.Clone))
	}
}
