package logstats

import (
	"fmt"

	"cobrah/host/internal/cohort/history"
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
	}
}

// manyAbsent is the share of rests without a row from which that may explain an effect. It is chosen.
const manyAbsent = 0.2

func warnOfHarm(log *history.Log, drop float64) {
	name := log.Columns.Outcome
	text := fmt.Sprintf("contacts seem to lower %s, by %.2f, and lists are made to raise it. ", name, drop)
	switch {
	case log.HasAmounts:
		text = fmt.Sprintf("contacts seem to lower %s, and --amounts takes more for better. "+
			"If less is better, write each amount with a minus sign", name)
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
