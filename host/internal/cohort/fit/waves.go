package fit

import "cobrah/host/internal/cohort/fit/internal/series"

// leastWithinShare is the share of the plays' variance that must lie within periods. Below it the terms inflate the
// variance of a play's effect more than tenfold, which is the usual rule of thumb for collinearity.
const leastWithinShare = 0.1

// playsFollowPeriods reports whether people are played so nearly all together, or not at all, that a play cannot be
// told from its period. A person is counted from when they joined to their last step.
func playsFollowPeriods(all series.People, lastPeriod int) bool {
	played := make([]float64, lastPeriod+1)
	arrivals := make([]float64, lastPeriod+2) // less departures
	for _, steps := range all {
		if len(steps) == 0 {
			continue
		}
		joined := steps[0].Period - steps[0].Round + 1
		arrivals[max(joined, 0)]++
		arrivals[steps[len(steps)-1].Period+1]--
		for _, s := range steps {
			if s.Played {
				played[s.Period]++
			}
		}
	}

	// This is an analysis of variance by period. One with a single person has nobody to compare.
	var present, places, plays, withinSquares, withinFreedom float64
	for period := range played {
		present += arrivals[period]
		if present > 1 {
			places += present
			plays += played[period]
			withinSquares += played[period] * (1 - played[period]/present)
			withinFreedom += present - 1
		}
	}
	if plays == 0 {
		return false
	}
	variance := plays * (1 - plays/places) / (places - 1)
	return withinSquares/withinFreedom <= leastWithinShare*variance
}
