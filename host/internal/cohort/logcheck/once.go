package logcheck

import (
	"fmt"

	"gonum.org/v1/gonum/stat/distuv"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/numeric"
	"cobrah/internal/wording"
)

// These are empirical. TestASuccessThatHappensOnceIsNoticed and TestSoundLogsGetNoWarning guard them.
const (
	// Something all but never happens, save for slips, if it is slipsBelow times rarer than expected.
	slipsBelow = 10
	// An outcome is a lasting state if it turns to 1 for leastRises people, whom a fair coin would all
	// send that way under once in a thousand. They must show leastStays later outcomes each on average,
	// and fewer than one in risesPerFall may turn back.
	leastRises   = 10
	leastStays   = 2
	risesPerFall = 50
)

// signOfOnce describes what shows that a success can happen only once, or returns "".
// After it, such a log has failures for ever, successes for ever, or no more outcomes.
func signOfOnce(log *history.Log) string {
	if log.Once || log.HasAmounts {
		return ""
	}
	a := afterSuccessOf(log)
	who := wording.People(a.succeeded)
	switch {
	case a.repeats.allButNever():
		return fmt.Sprintf("of the %s with a success, %s has another", who, hardlyAnyone(a.repeats.inGroup))
	case a.goesOn.allButNever():
		return fmt.Sprintf("of the %s with a success, %s has a later outcome", who, hardlyAnyone(a.goesOn.inGroup))
	case a.rises >= leastRises && a.stays >= leastStays*a.rises && risesPerFall*a.falls < a.rises:
		return fmt.Sprintf("of the %s with a success, %s fails after it", who, hardlyAnyone(a.falls))
	}
	return ""
}

func hardlyAnyone(cases int) string {
	if cases == 0 {
		return "nobody"
	}
	return "hardly anyone"
}

// afterSuccess is what follows people's first successes.
type afterSuccess struct {
	succeeded int
	// repeats compares the successes of those who have had one with everyone's.
	repeats comparison
	// goesOn compares how often another outcome follows a first success with how often one follows any outcome.
	goesOn comparison
	// rises counts the first successes that follow a failure, and stays the successes after those.
	// falls counts the people who fail after a success.
	rises, stays, falls int
}

func afterSuccessOf(log *history.Log) *afterSuccess {
	a := &afterSuccess{repeats: newComparison(log), goesOn: newComparison(log)}
	for i := range log.People {
		a.add(log.People[i].Events)
	}
	return a
}

func (a *afterSuccess) add(events []history.Event) {
	lastOutcome := len(events) - 1
	for lastOutcome >= 0 && !events[lastOutcome].Observed {
		lastOutcome--
	}

	var succeeded, failedBefore, failedAfter bool
	for i, e := range events {
		if !e.Observed {
			continue
		}
		a.repeats.add(e, succeeded, e.Success)
		if !succeeded {
			a.goesOn.add(e, e.Success, i < lastOutcome)
		}

		switch {
		case !succeeded && !e.Success:
			failedBefore = true
		case !succeeded:
			succeeded = true
			a.rises += numeric.IndicatorInt(failedBefore)
		case !e.Success:
			failedAfter = true
		case failedBefore:
			a.stays++
		}
	}
	a.succeeded += numeric.IndicatorInt(succeeded)
	a.falls += numeric.IndicatorInt(failedAfter)
}

// comparison asks whether something happens less often in a group of rows than in all rows of the same
// round and play, so that no trend, season or effect of a play can account for it.
type comparison struct {
	strata  [][2]stratum // by round and play
	inGroup int          // how often it happens there
}

type stratum struct{ rows, groupRows, cases int }

func newComparison(log *history.Log) comparison {
	return comparison{strata: make([][2]stratum, log.Rounds+1)}
}

func (c *comparison) add(e history.Event, inGroup, happens bool) {
	s := &c.strata[e.Round][numeric.IndicatorInt(e.Played())]
	s.rows++
	s.groupRows += numeric.IndicatorInt(inGroup)
	s.cases += numeric.IndicatorInt(happens)
	c.inGroup += numeric.IndicatorInt(inGroup && happens)
}

// allButNever takes the group's cases for a Poisson count, which varies more than they would by chance.
func (c *comparison) allButNever() bool {
	expected := 0.0
	for _, byPlay := range c.strata {
		for _, s := range byPlay {
			if s.rows > 0 {
				expected += float64(s.cases) * float64(s.groupRows) / float64(s.rows)
			}
		}
	}
	cases := float64(c.inGroup)
	return slipsBelow*cases < expected && distuv.Poisson{Lambda: expected}.CDF(cases) < level
}
