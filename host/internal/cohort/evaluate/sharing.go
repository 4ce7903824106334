package evaluate

import (
	"math"
	"math/bits"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/numeric"
	"cobrah/internal/wording"
)

const (
	// falseAlarm bounds the probability that a test of a log's design finds fault with draws that are separate and new.
	falseAlarm = 1e-3
	// The test of sharing compares every two units, so it reads only the first few, over the last few rounds.
	mostCompared = 2000
	windowRounds = 64 // the bits of a pattern
)

// warnOfSharing is for units that were drawn together. An interval that takes them for separate would be too narrow.
func (t *Trial) warnOfSharing() {
	log := t.log
	if t.clusters != nil {
		log.Warnf(log.File(), "several values of %s share all their contacts. If they were drawn together, "+
			"the intervals are too narrow: give --cluster the column of the larger groups", t.clusters.column.Name)
		return
	}
	log.Warnf(log.File(), "people share all their contacts, as if whole groups, such as villages, were drawn together. "+
		"An interval needs those groups, so none is given: name their column with --cluster, "+
		"or give --cluster %s if each person was drawn alone", wording.Argument(log.Columns.ID))
}

// unitsShareDraws tests separate draws against units that copy each other. A wrong probability also makes units
// alike, so the copies must beat both the stated propensities and the shares of plays that each round really had.
func (t *Trial) unitsShareDraws() bool {
	units := t.comparedDraws()
	stated := func(draws []history.Event, i int) float64 { return t.propensityOfContact(draws[i]) }
	threshold := math.Log(1 / falseAlarm)
	return t.evidenceOfCopies(units, stated) > threshold && t.evidenceOfCopies(units, t.shares(units)) > threshold
}

// propensityFunc gives the probability that a unit's draw i is a play.
type propensityFunc func(draws []history.Event, i int) float64

// shares returns the share of plays in each round. Named clusters may keep a draw for several rounds, which makes them
// alike too, so their share is among the clusters that had the same play before.
func (t *Trial) shares(units [][]history.Event) propensityFunc {
	type stratum struct {
		round        int32
		playedBefore bool
	}
	stratumOf := func(draws []history.Event, i int) stratum {
		return stratum{round: draws[i].Round, playedBefore: t.clusters != nil && i > 0 && draws[i-1].Played()}
	}

	rows := map[stratum]float64{}
	plays := map[stratum]float64{}
	for _, draws := range units {
		for i, e := range draws {
			s := stratumOf(draws, i)
			rows[s]++
			plays[s] += numeric.Indicator(e.Played())
		}
	}
	return func(draws []history.Event, i int) float64 {
		s := stratumOf(draws, i)
		return plays[s] / rows[s]
	}
}

// comparedDraws returns the draws of the last rounds, for the first units that have several.
func (t *Trial) comparedDraws() (all [][]history.Event) {
	for unit := 0; unit < t.units() && len(all) < mostCompared; unit++ {
		var draws []history.Event
		for e := range t.drawsOf(unit) {
			if t.log.Rounds-int(e.Round) < windowRounds {
				draws = append(draws, e)
			}
		}
		if len(draws) > 1 {
			all = append(all, draws)
		}
	}
	return all
}

// evidenceOfCopies is the log of a likelihood ratio, against separate draws with the given propensities. Under the
// alternative each unit, with the probability ½, copies one of those before it in the rounds in which both were drawn.
// Under separate draws the ratio's mean is 1, so it passes 1 / α with a probability of at most α.
func (t *Trial) evidenceOfCopies(units [][]history.Event, propensity propensityFunc) float64 {
	var earlier []pattern
	evidence := 0.0
	for _, draws := range units {
		var own pattern
		var propensities [windowRounds]float64 // of what was drawn
		for i, e := range draws {
			bit := t.log.Rounds - int(e.Round)
			own.drawn |= 1 << bit
			propensities[bit] = 1 - propensity(draws, i)
			if e.Played() {
				own.played |= 1 << bit
				propensities[bit] = propensity(draws, i)
			}
		}

		if earlier != nil {
			sum := 0.0
			for _, other := range earlier {
				sum += own.ratioAsCopy(other, &propensities)
			}
			evidence += math.Log(0.5 + 0.5*sum/float64(len(earlier)))
		}
		earlier = append(earlier, own)
	}
	return evidence
}

// pattern is a unit's draws and plays. It has a bit for each round, counted back from the last.
type pattern struct{ drawn, played uint64 }

// ratioAsCopy is how many times as likely a pattern is as a copy of another than as draws of its own.
func (p pattern) ratioAsCopy(other pattern, propensities *[windowRounds]float64) float64 {
	both := p.drawn & other.drawn
	if p.played&both != other.played&both {
		return 0
	}
	ratio := 1.0
	for ; both != 0; both &= both - 1 {
		ratio /= propensities[bits.TrailingZeros64(both)]
	}
	return ratio
}
