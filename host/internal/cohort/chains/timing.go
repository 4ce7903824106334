package chains

import (
	"math"

	"cobrah/internal/numeric"
)

const (
	// clearLead is by how many standard errors the delayed timing must lead. Chance gives that once in 700 logs.
	clearLead = 3
	// leastChance keeps a move that an arm rules out from deciding alone. It is the least that fit writes.
	leastChance = 1e-6
)

// seemsDelayed reports whether the arms explain the moves before a round clearly better under the delayed timing.
// With d the gain in log-likelihood of each move, it is Vuong's (1989) test, uncentred: Σd > clearLead·√Σd².
func (t *Tracker) seemsDelayed(round int) bool {
	var lead, squares float64
	for _, f := range t.people {
		for i, now := range f.Events {
			before := f.Before(i)
			if int(now.Round) >= round || !t.counts(now) || !t.counts(before) {
				continue
			}
			logChance := func(played bool) float64 {
				chances := f.arm.Transitions[numeric.IndicatorInt(played)][numeric.IndicatorInt(before.Success)]
				return math.Log(max(chances[numeric.IndicatorInt(now.Success)], leastChance))
			}
			gain := logChance(before.Played()) - logChance(now.Played())
			lead += gain
			squares += gain * gain
		}
	}
	return lead > clearLead*math.Sqrt(squares)
}
