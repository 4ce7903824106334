package logcheck

import (
	"iter"

	"cobrah/host/internal/cohort/column"
	"cobrah/host/internal/cohort/history"
)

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
