package history

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"cobrah/internal/indicator"
)

// unlikely is the chance, in a clean log of the same density, below which a shape gets a warning.
const unlikely = 1e-3

// period is the tally of a round that has rows.
type period struct {
	round, line    int // its first line
	rows, outcomes int
	staying        [2]int // rows that say anything, and outcomes, of those who are still in the programme
}

func (l *Log) periods() []period {
	all := make([]period, l.Rounds+1)
	for i := range l.People {
		for _, e := range l.People[i].Events {
			p := &all[e.Round]
			p.round, p.line = int(e.Round), min(cmp.Or(p.line, math.MaxInt), int(e.Line))
			if p.rows, p.outcomes = p.rows+1, p.outcomes+indicator.Int(e.Observed); l.People[i].In(l.Rounds) {
				p.staying = [2]int{p.staying[0] + indicator.Int(e.Says()), p.staying[1] + indicator.Int(e.Observed)}
			}
		}
	}
	return slices.DeleteFunc(all, func(p period) bool { return p.rows == 0 })
}

func (l *Log) checkTimeline() {
	periods := l.periods()
	if l.Settled = l.Rounds; len(periods) < 2 {
		l.checkEnd(periods)
		return
	}
	if holes := holes(periods); !l.checkPattern(periods, holes) && holes != nil {
		l.Warnf(l.at(periods[holes[0]].line), "the timeline has %s with no rows: %s. Everyone is taken to rest there. If that is wrong, add the missing rows, or mend the periods on either side",
			several(len(holes), "hole"), Some(holes, func(i int) string {
				before, after := periods[i-1], periods[i]
				return fmt.Sprintf("%s between %s (line %d) and %s (line %d)", several(after.round-before.round-1, l.calendar.Unit), l.Spell(before.round), before.line, l.Spell(after.round), after.line)
			}))
	}
	l.checkEnd(periods)
}

// holes returns the places of the periods that follow a gap too long for the rows around it.
// After k rows in w periods, the chance of none in g more is (w/(w + g))ᵏ.
func holes(periods []period) (found []int) {
	var gaps []int
	for i := 1; i < len(periods); i++ {
		gap := periods[i].round - periods[i-1].round - 1
		if gap == 0 {
			continue
		}
		const reach = 10
		near, rows := periods[max(0, i-reach):min(len(periods), i+reach)], -2
		for _, p := range near {
			rows += p.rows
		}
		width := float64(near[len(near)-1].round - near[0].round + 1 - gap)
		if gaps = append(gaps, i); float64(len(periods))*math.Pow(width/(width+float64(gap)), float64(rows)) < unlikely {
			found = append(found, i)
		}
	}
	// Rows that come by chance do not come in the same number every time.
	if len(periods) >= 4 && periods[0].rows > 1 && !slices.ContainsFunc(periods, func(p period) bool { return p.rows != periods[0].rows }) {
		return gaps
	}
	return found
}

// checkPattern warns, and reports true, if the empty periods come in a cycle or outnumber the others.
func (l *Log) checkPattern(periods []period, holes []int) bool {
	what := cycle(periods, l.calendar.Unit)
	if what == "" && (len(holes) < 3 || 2*len(holes) < len(periods)) {
		return false
	}
	var steps []int
	for i := 1; i < len(periods); i++ {
		steps = append(steps, periods[i].round-periods[i-1].round)
	}
	next := periods[1+slices.IndexFunc(steps, func(step int) bool { return step > 1 })]
	slices.Sort(steps)
	remedy := "If a round is longer, number the rounds 1, 2, 3 and so on"
	if days := steps[len(steps)/2] * map[string]int{"day": 1, "week": 7, "fortnight": 14}[l.calendar.Unit]; days > 21 && days < 45 {
		remedy = "If a round is a month, give --period month"
	} else if days > 10 && days <= 21 && l.calendar.Unit != "fortnight" {
		remedy = "If a round is two weeks, give --period fortnight"
	} else if l.calendar.Unit == "day" && days <= 10 {
		remedy = "If a round is a week, give --period week; if it is a working day, number the rounds 1, 2, 3 and so on"
	}
	l.Warnf(l.at(next.line), "%s, as before this line. Everyone is taken to rest in those, and nobody stays enrolled through them. %s",
		cmp.Or(what, fmt.Sprintf("most %ss with rows have empty ones between them", l.calendar.Unit)), remedy)
	return true
}

// cycle describes the shortest cycle in which some periods never have a row, if there is one.
func cycle(periods []period, unit string) string {
	span, rows := periods[len(periods)-1].round-periods[0].round+1, 0
	for _, p := range periods {
		rows += p.rows
	}
	for length := 2; length <= 14 && span > 2*length; length++ {
		used := map[int]bool{}
		for _, p := range periods {
			used[p.round%length] = true
		}
		share := float64(len(used)) / float64(length)
		chance := func(trials int) float64 { return math.Pow(share, float64(trials-len(used))) }
		// Either the periods alone show it, or they fill the cycle and the rows show it.
		if chance(len(periods)) >= unlikely/100 && (float64(len(periods)) < 0.9*share*float64(span) || chance(rows) >= unlikely/10) {
			continue
		}
		if length == 2 {
			return fmt.Sprintf("every other %s is empty", unit)
		}
		return fmt.Sprintf("%d of every %d %ss are empty", length-len(used), length, unit)
	}
	return ""
}

// checkEnd warns of last periods whose rows or outcomes are not all in.
func (l *Log) checkEnd(periods []period) {
	with := len(periods) // how many there are up to the last with an outcome
	for with > 0 && periods[with-1].outcomes == 0 {
		with--
	}
	if with == 0 {
		return
	}
	last, unit := periods[len(periods)-1], l.calendar.Unit
	if with < len(periods) {
		l.Settled = periods[with-1].round
		bare := 0
		for _, p := range periods[:with] {
			bare += indicator.Int(p.outcomes == 0)
		}
		if bare == 0 || math.Pow(float64(bare)/float64(with), float64(len(periods)-with)) < 20*unlikely {
			which := "the last " + unit + " has"
			if with+1 < len(periods) {
				which = fmt.Sprintf("the last %d %ss have", len(periods)-with, unit)
			}
			l.Warnf(l.at(periods[with].line), "%s no outcomes yet, from %s on. Those rows are taken to have happened, unobserved. "+
				"Enter the outcomes or, if that time is still to come, remove the rows or leave both of their cells empty", which, l.Phrase(periods[with].round))
		}
		return
	}
	recent := periods[max(0, len(periods)-15) : len(periods)-1]
	for measure, name := range []string{"row", "outcome"} {
		if least, thin := thin(last.staying[measure], recent, measure); thin {
			l.Settled = recent[len(recent)-1].round
			l.Warnf(l.at(last.line), "the last %s, %s, is nearly empty: it has %s, and those before it at least %d. It is taken to be over. Complete it, or remove its rows to get its own list",
				unit, l.Spell(last.round), several(last.staying[measure], name), least)
			return
		}
	}
}

// thin reports whether a count is well below those of all the recent periods.
func thin(n int, recent []period, measure int) (least int, _ bool) {
	least, most, total := math.MaxInt, 0, 0
	for _, p := range recent {
		least, most, total = min(least, p.staying[measure]), max(most, p.staying[measure]), total+p.staying[measure]
	}
	if len(recent) == 0 || 4*n >= 3*least {
		return least, false
	}
	steady := len(recent) >= 3 && most == least
	return least, steady && 2*n < least || distuv.Poisson{Lambda: float64(total) / float64(len(recent))}.CDF(float64(n)) < unlikely
}
