package logcheck

import (
	"fmt"
	"math"
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/numeric"
	"cobrah/internal/wording"
)

// period is the tally of a round that has rows.
type period struct {
	round          int
	line           int // its first
	rows, outcomes int
	// The filled rows and the outcomes of people who are still in the programme at the log's end.
	stayersRows, stayersOutcomes int
}

func periodsOf(log *history.Log) []period {
	all := make([]period, log.Rounds+1)
	for i := range log.People {
		stays := log.People[i].In(log.Rounds)
		for _, e := range log.People[i].Events {
			p := &all[e.Round]
			p.round = int(e.Round)
			if p.rows == 0 || int(e.Line) < p.line {
				p.line = int(e.Line)
			}
			p.rows++
			p.outcomes += numeric.IndicatorInt(e.Observed)
			if stays {
				p.stayersRows += numeric.IndicatorInt(e.Filled())
				p.stayersOutcomes += numeric.IndicatorInt(e.Observed)
			}
		}
	}
	return slices.DeleteFunc(all, func(p period) bool { return p.rows == 0 })
}

func rowsIn(periods []period) int {
	rows := 0
	for _, p := range periods {
		rows += p.rows
	}
	return rows
}

// spanOf counts the rounds from the first of some periods to the last.
func spanOf(periods []period) int { return periods[len(periods)-1].round - periods[0].round + 1 }

func checkTimeline(log *history.Log) {
	periods := periodsOf(log)
	if len(periods) >= 2 {
		checkEmptyPeriods(log, periods)
	}
	checkEnd(log, periods)
}

// patternHoles is the fewest holes that make a pattern, if half of the periods also follow one.
const patternHoles = 3

// checkEmptyPeriods warns of a pattern among the periods that have no rows, or else of each hole.
func checkEmptyPeriods(log *history.Log, periods []period) {
	unit := log.Calendar.Unit
	holes := findHoles(periods)
	switch cycle := findCycle(periods, unit); {
	case cycle != "":
		warnOfPattern(log, periods, cycle)
	case len(holes) >= patternHoles && 2*len(holes) >= len(periods):
		warnOfPattern(log, periods, fmt.Sprintf("most %ss with rows have empty ones between them", unit))
	case len(holes) > 0:
		warnOfHoles(log, periods, holes)
	}
}

const (
	// holeReach is how many periods on each side of a gap show the rate of rows there.
	holeReach = 10
	// steadyPeriods is how many periods with the same number of rows show that rows do not come by chance.
	steadyPeriods = 4
)

// findHoles returns the places of the periods that follow a gap too long for the rows around it.
// After k rows in w periods, the probability of none in g more is (w / (w + g))ᵏ.
func findHoles(periods []period) (holes []int) {
	steady := len(periods) >= steadyPeriods && periods[0].rows > 1 &&
		!slices.ContainsFunc(periods, func(p period) bool { return p.rows != periods[0].rows })

	for i := 1; i < len(periods); i++ {
		gap := periods[i].round - periods[i-1].round - 1
		if gap == 0 {
			continue
		}
		near := periods[max(0, i-holeReach):min(len(periods), i+holeReach)]
		rows := rowsIn(near) - 2 // two only mark the ends
		width := float64(spanOf(near) - gap)
		chance := math.Pow(width/(width+float64(gap)), float64(rows))
		if steady || float64(len(periods))*chance < unlikely {
			holes = append(holes, i)
		}
	}
	return holes
}

func warnOfHoles(log *history.Log, periods []period, holes []int) {
	where := wording.Some(holes, func(i int) string {
		before, after := periods[i-1], periods[i]
		length := wording.Count(after.round-before.round-1, log.Calendar.Unit)
		return fmt.Sprintf("%s between %s (%s) and %s (%s)",
			length, log.Spell(before.round), log.Lines(before.line), log.Spell(after.round), log.Lines(after.line))
	})
	log.Warnf(log.AtLine(periods[holes[0]].line), "the timeline has %s with no rows: %s. "+
		"Everyone is taken to rest there. If that is wrong, add the missing rows, or mend the periods on either side",
		wording.Count(len(holes), "hole"), where)
}

const (
	longestCycle = 14 // the days of a fortnight
	// A cycle is shown by the periods alone if they would keep to it with a chance under cycleByPeriods.
	// It is shown by the rows, at a chance under cycleByRows, if cycleFill of its places in use have some.
	// Both chances are below unlikely, as many cycles are tried.
	cycleByPeriods = unlikely / 100
	cycleByRows    = unlikely / 10
	cycleFill      = 0.9
)

// findCycle describes the shortest cycle in which some periods never have a row, or returns "".
func findCycle(periods []period, unit string) string {
	span := spanOf(periods)
	rows := rowsIn(periods)
	for length := 2; length <= longestCycle && span > 2*length; length++ {
		used := map[int]bool{} // the places in the cycle that have rows
		for _, p := range periods {
			used[p.round%length] = true
		}

		// The probability that so many draws keep to those places, once each place has been drawn.
		share := float64(len(used)) / float64(length)
		chance := func(draws int) float64 { return math.Pow(share, float64(draws-len(used))) }
		filled := float64(len(periods)) >= cycleFill*share*float64(span)
		shown := chance(len(periods)) < cycleByPeriods || filled && chance(rows) < cycleByRows
		if !shown {
			continue
		}

		if length == 2 {
			return fmt.Sprintf("every other %s is empty", unit)
		}
		return fmt.Sprintf("%d of every %d %ss are empty", length-len(used), length, unit)
	}
	return ""
}

func warnOfPattern(log *history.Log, periods []period, pattern string) {
	var steps []int
	for i := 1; i < len(periods); i++ {
		steps = append(steps, periods[i].round-periods[i-1].round)
	}
	firstGap := slices.IndexFunc(steps, func(step int) bool { return step > 1 })
	at := log.AtLine(periods[firstGap+1].line)

	slices.Sort(steps)
	medianStep := steps[len(steps)/2]
	log.Warnf(at, "%s, as before this line. Everyone is taken to rest in those, and nobody stays enrolled "+
		"through them. %s", pattern, longerRound(log.Calendar.Unit, medianStep))
}

// The longest steps, in days, that are nearer to each unit than to the next: 7, 14, about 30, and about 60 days.
const (
	weekUpTo      = 10
	fortnightUpTo = 21
	monthUpTo     = 44
)

// daysIn has the units that are shorter than a month.
var daysIn = map[string]int{"day": 1, "week": 7, "fortnight": 14}

// longerRound suggests the --period that fits a log's usual step.
func longerRound(unit string, step int) string {
	switch days := step * daysIn[unit]; {
	case days <= weekUpTo && unit == "day":
		return "If a round is a week, give --period week; if it is a working day, number the rounds 1, 2, 3 and so on"
	case days > weekUpTo && days <= fortnightUpTo && unit != "fortnight":
		return "If a round is two weeks, give --period fortnight"
	case days > fortnightUpTo && days <= monthUpTo:
		return "If a round is a month, give --period month"
	}
	return "If a round is longer, number the rounds 1, 2, 3 and so on"
}
