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

	for _, measure := range []struct {
		noun string
		of   func(period) int
	}{
		{"row", func(p period) int { return p.stayersRows }},
		{"outcome", func(p period) int { return p.stayersOutcomes }},
	} {
		var counts []int
		for _, p := range recent {
			counts = append(counts, measure.of(p))
		}
		if !isThin(measure.of(last), counts) {
			continue
		}

		log.Settled = recent[len(recent)-1].round
		log.Warnf(log.AtLine(last.line), "the last %s, %s, is nearly empty: it has %s, and those before it "+
			"at least %d. It is taken to be over. Complete it, or remove its rows to get its own list",
			log.Calendar.Unit, log.Spell(last.round), wording.Count(measure.of(last), measure.noun), slices.Min(counts))
		return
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
