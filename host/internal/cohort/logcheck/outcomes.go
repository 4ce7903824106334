package logcheck

import (
	"fmt"
	"math"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/numeric"
)

// CheckOutcomes warns of outcomes that seem not to mean what they are taken to. Each fault can make a log
// look as if it had the next one, so only the first is told.
//
// tellsOfMissing says that the command has its own warning of missing outcomes.
func CheckOutcomes(log *history.Log, feedback history.Feedback, tellsOfMissing bool) {
	if sign := signOfOnce(log); sign != "" {
		log.Warnf(log.File(), "%s. If a success can happen only once, as with a vaccination, give --feedback once; "+
			"without it, later rows count and people who have succeeded may be listed", sign)
		return
	}
	if feedback != history.Full {
		return
	}

	if missingDependsOnPlay(log) {
		if !tellsOfMissing {
			coverageOf(log).Warn(log, "rows")
		}
		return
	}
	if drop := harm(log); drop > 0 {
		warnOfHarm(log, drop)
		return
	}
	warnOfAim(log)
}

// manyAbsent is the share of rests without a row from which that may explain an effect. It is chosen.
const manyAbsent = 0.2

func warnOfHarm(log *history.Log, drop float64) {
	const aimed = "Aimed contacts can cause that, where staff call those who are about to do badly; " +
		"only a random draw rules it out. "
	name := log.Columns.Outcome
	text := fmt.Sprintf("contacts seem to lower %s, by %.2f, and lists are made to raise it. ", name, drop) + aimed
	switch {
	case log.HasAmounts:
		text = fmt.Sprintf("contacts seem to lower %s, and --amounts takes more for better. %s"+
			"If less is better, write each amount with a minus sign", name, aimed)
	case log.Once:
		text += "If 1 is a bad event, such as dropping out, leave out --feedback once " +
			"and give --values " + log.Reversal
	default:
		text += "If 1 is the bad event, turn it round with --values " + log.Reversal
	}

	absent := absentRows(log)
	if rests := absent + coverageOf(log).Rows[0]; float64(absent) > manyAbsent*float64(rests) {
		text += fmt.Sprintf(". Or the cause may be the %d rows that are missing between people's first and last: "+
			"if failures without a contact often have no row, add them", absent)
	}
	log.Warnf(log.File(), "%s", text)
}

// Coverage counts rows, and those of them that have an outcome. Each pair is for rests and for plays.
type Coverage struct{ Rows, Outcomes [2]int }

// Add counts a row.
func (c *Coverage) Add(e history.Event) {
	play := numeric.IndicatorInt(e.Played())
	c.Rows[play]++
	c.Outcomes[play] += numeric.IndicatorInt(e.Observed)
}

// Warn tells of the outcomes that are missing, if any are. rows says which were counted.
func (c Coverage) Warn(log *history.Log, rows string) {
	if c.Outcomes == c.Rows {
		return
	}
	log.Warnf(log.File(), "outcomes are missing in %d of the %d %s with a contact, and in %d of the %d without. "+
		"Those rows are left out, which is fair only if a success is as likely to be missing as a failure.%s",
		c.Rows[1]-c.Outcomes[1], c.Rows[1], rows, c.Rows[0]-c.Outcomes[0], c.Rows[0], log.AdviseOnBlanks())
}

// isDue reports whether a row could have its outcome by now.
func isDue(log *history.Log, e history.Event) bool {
	return e.Filled() && int(e.Round) <= log.Settled && log.Available(e)
}

func coverageOf(log *history.Log) (c Coverage) {
	for i := range log.People {
		for _, e := range log.People[i].Events {
			if isDue(log, e) {
				c.Add(e)
			}
		}
	}
	return c
}

// leastGap is the difference between the shares missing with a play and without that is worth a warning.
// It is chosen: a smaller one moves an effect by a few hundredths at most.
const leastGap = 0.05

// missingDependsOnPlay reports whether, within a period, outcomes are missing more often with a play or without.
func missingDependsOnPlay(log *history.Log) bool {
	if c := coverageOf(log); c.Outcomes == c.Rows {
		return false
	}
	missing := sampleOf(log, func(e history.Event) (float64, bool) {
		return numeric.Indicator(!e.Observed), isDue(log, e)
	})
	gap := missing.slope(byRound)
	return math.Abs(gap.z) > twoSided && math.Abs(gap.effect) > leastGap
}

// absentRows counts the rounds between each person's first and last row that have no filled one.
func absentRows(log *history.Log) (absent int) {
	for i := range log.People {
		last := int32(0)
		for _, e := range log.People[i].Events {
			if !e.Filled() {
				continue
			}
			if last > 0 {
				absent += int(e.Round - last - 1)
			}
			last = e.Round
		}
	}
	return absent
}
