package logstats

import (
	"math"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/numeric"
)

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
