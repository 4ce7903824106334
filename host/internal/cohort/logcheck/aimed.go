package logcheck

import (
	"math"
	"slices"
	"strings"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/table"
)

// leastImbalance is the difference in earlier outcomes that is worth a warning, as a share of successes or, for
// amounts, about as a share of their size. It is chosen: a large log shows smaller ones, which hardly move a list.
const leastImbalance = 0.02

// warnOfAim warns if contacts went to people who had done better or worse than others, which no random draw does.
func warnOfAim(log *history.Log) {
	if recordsADraw(log) {
		return
	}
	imbalance := baselines(log).slope(byRound)
	if math.Abs(imbalance.z) < twoSided || math.Abs(imbalance.effect) < leastImbalance {
		return
	}
	direction := "lower"
	if imbalance.effect > 0 {
		direction = "higher"
	}
	log.Warnf(log.File(), "contacts look aimed: they went to people whose %s had been %s before their "+
		"first contact. The policy adaptive allows for lasting differences between people, but not for what staff "+
		"knew of one period, such as a bad week; other policies, fit and evaluate may be misled by both. "+
		"To learn what contacts do, leave a part of each list to chance with cobrah recommend --explore",
		log.Columns.Outcome, direction)
}

// recordsADraw reports whether a log has the columns of a draw: those that the user has named, or those that
// `recommend --explore` writes. Contacts may then favour some people by design.
func recordsADraw(log *history.Log) bool {
	if len(log.Probabilities) > 0 || len(log.Lists) > 0 || table.HasName(log.Header, history.DrawnColumn) {
		return true
	}
	return slices.ContainsFunc(log.Header, func(name string) bool {
		return strings.HasPrefix(table.Heading(name), "probability")
	})
}

// baselines gives each row the mean of its person's earlier outcomes, up to their first play. No play can have moved
// those, so in any trial they are balanced between a round's plays and its rests.
func baselines(log *history.Log) sample {
	s := outcomesOf(log)
	var kept []observation
	var count, total, plays float64
	for i, o := range s.rows {
		if i > 0 && o.level[byPerson] != s.rows[i-1].level[byPerson] {
			count, total, plays = 0, 0, 0
		}
		if count > 0 {
			kept = append(kept, observation{level: o.level, played: o.played, value: total / count})
		}
		plays += o.played
		if plays == 0 {
			count++
			total += o.value
		}
	}
	s.rows = kept
	return s
}
