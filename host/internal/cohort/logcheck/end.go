package logcheck

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/wording"
)

const (
	// pendingByChance is the chance below which last periods without outcomes get a warning.
	pendingByChance = 20 * unlikely
	// recentPeriods is how many the last period is compared with.
	recentPeriods = 14
	// steadyRecentPeriods with the same count show that it does not vary by chance.
	steadyRecentPeriods = 3
)

// checkEnd warns of last periods whose rows or outcomes are not all in.
func checkEnd(log *history.Log, periods []period) {
	answered := len(periods) // up to the last with an outcome
	for answered > 0 && periods[answered-1].outcomes == 0 {
		answered--
	}
	switch answered {
	case 0: // which checkValues tells of
	case len(periods):
		checkThinEnd(log, periods)
	default:
		log.Settled = periods[answered-1].round
		checkPending(log, periods[:answered], periods[answered:])
	}
}

// checkPending warns of last periods that have no outcomes, unless earlier ones often have none either.
func checkPending(log *history.Log, earlier, pending []period) {
	withoutOutcomes := 0
	for _, p := range earlier {
		if p.outcomes == 0 {
			withoutOutcomes++
		}
	}
	rate := float64(withoutOutcomes) / float64(len(earlier))
	if log.Sheets == nil && math.Pow(rate, float64(len(pending))) >= pendingByChance {
		return
	}

	which := fmt.Sprintf("the last %s has", log.Calendar.Unit)
	if len(pending) > 1 {
		which = fmt.Sprintf("the last %d %ss have", len(pending), log.Calendar.Unit)
	}
	if log.Sheets != nil { // which are written before their outcomes can be known
		log.Notef("%s: %s no outcomes yet, from %s on. Those rows count as unobserved",
			log.AtLine(pending[0].line).File, which, log.Phrase(pending[0].round))
		return
	}
	log.Warnf(log.AtLine(pending[0].line), "%s no outcomes yet, from %s on. "+
		"Those rows are taken to have happened, unobserved. Enter the outcomes or, if that time is still to come, "+
		"remove the rows or leave both of their cells empty", which, log.Phrase(pending[0].round))
}

// checkThinEnd warns of a last period with far fewer rows, or outcomes, than those before it.
func checkThinEnd(log *history.Log, periods []period) {
	last := periods[len(periods)-1]
	recent := periods[max(0, len(periods)-1-recentPeriods) : len(periods)-1]
	if len(recent) == 0 {
		return
	}

	var rows, outcomes []int
	for _, p := range recent {
		rows = append(rows, p.stayersRows)
		outcomes = append(outcomes, p.stayersOutcomes)
	}
	lacksRows := isThin(last.stayersRows, rows)
	if !lacksRows && !isThin(last.stayersOutcomes, outcomes) {
		return
	}
	log.Settled = recent[len(recent)-1].round

	place := log.AtLine(last.line)
	which := fmt.Sprintf("the last %s, %s,", log.Calendar.Unit, log.Spell(last.round))
	fewRows := fmt.Sprintf("%s is nearly empty: it has %s, and those before it at least %d. It is taken to be over",
		which, wording.Count(last.stayersRows, "row"), slices.Min(rows))
	fewOutcomes := fmt.Sprintf("%s has only %s so far, and those before it at least %d. The rest count as unobserved",
		which, wording.Count(last.stayersOutcomes, "outcome"), slices.Min(outcomes))

	// A folder's rows record a draw that was used, so they must stay. Its outcomes are expected to come late.
	isFolder := log.Sheets != nil
	switch {
	case lacksRows && isFolder:
		log.Warnf(place, "%s. Fill in %s for everyone", fewRows, log.Columns.Played)
	case lacksRows:
		log.Warnf(place, "%s. Complete it, or remove its rows to get its own list", fewRows)
	case isFolder:
		log.Notef("%s: %s", place.File, fewOutcomes)
	default:
		log.Warnf(place, "%s. Enter them when they come", fewOutcomes)
	}
}

// A count is thin only if it is under thinShare of the least recent one. It must also be unlikely for a
// Poisson count with their mean or, if they are steady, under steadyThinShare of them.
const (
	thinShare       = 0.75
	steadyThinShare = 0.5
)

func isThin(count int, recent []int) bool {
	least := slices.Min(recent)
	if float64(count) >= thinShare*float64(least) {
		return false
	}
	steady := len(recent) >= steadyRecentPeriods && slices.Max(recent) == least
	if steady && float64(count) < steadyThinShare*float64(least) {
		return true
	}

	total := 0
	for _, n := range recent {
		total += n
	}
	mean := float64(total) / float64(len(recent))
	return distuv.Poisson{Lambda: mean}.CDF(float64(count)) < unlikely
}
