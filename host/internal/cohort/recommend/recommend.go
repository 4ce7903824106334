// Package recommend makes the list for the round after a log.
package recommend

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/replay"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
	"cobrah/internal/indicator"
)

// List is who is chosen for the next round, and what is known of all who are there.
type List struct {
	entries []entry // the chosen first, and then by falling score
	Chosen  int
	drawn   bool
}

type entry struct {
	id     string
	score  float64 // NaN for none
	chosen bool
	chance float64 // of being chosen, or 0 for someone who had no part in a draw
}

// Ask fills in the replay's budget and rounds, and runs it. A budget that is a share is of those in the programme.
// explore is the share of the list to draw at random.
func Ask(ctx context.Context, r replay.Replay, budget spec.Budget, explore float64, launcher *launch.Launcher, printed *launch.Log) (*List, error) {
	log, next := r.Log, r.Log.Rounds+1
	held := func(p *history.Person) bool { return r.Feedback == history.Enrollment && log.StillEnrolled(p) }
	r.From, r.To, r.Eligible = next, next, func(p *history.Person, _ int) bool { return p.In(next) && !p.Away && !held(p) }
	var members, eligible int
	var enrolled []string
	for _, p := range r.People {
		if members, eligible = members+indicator.Int(p.In(next)), eligible+indicator.Int(r.Eligible(p, next)); p.In(next) && held(p) {
			enrolled = append(enrolled, p.ID)
		}
	}
	if enrolled != nil {
		log.Warnf(fault.Place{File: log.Path}, "%s enrolled in %s, with no outcome since: %s. They are assumed to be enrolled still, and are not listed; everyone else with no outcome is assumed not to be",
			history.People(len(enrolled)), log.Phrase(log.Settled), history.Some(enrolled, strconv.Quote))
	}
	if err := log.RequireRows(); err != nil {
		if len(r.People) == 0 {
			return nil, err
		}
		log.Warnings = append(log.Warnings, err.Error()+". The list rests on no history")
	}
	if members == 0 {
		return nil, fault.Place{File: cmp.Or(log.Roster, log.Path)}.Errorf("nobody is in the programme in %s", log.Phrase(next))
	}
	var err error
	if r.Budget, err = budget.Of(members); err != nil && log.Roster == "" {
		return nil, err
	} else if err != nil {
		r.Budget = members
		log.Notef("the budget is more than the %s in the programme", history.People(members))
	}
	var choice replay.Choice
	if err := r.Run(ctx, launcher, printed, func(c replay.Choice) { choice = c }); err != nil {
		return nil, err
	}
	var chances []float64
	if explore > 0 {
		choice.Chosen, chances = draw(r, choice.Chosen, explore)
	}
	if n := len(choice.Chosen); n < r.Budget && n == eligible {
		log.Notef("the list is shorter than the budget, as only %s can be listed", history.People(n))
	} else if n < r.Budget {
		log.Notef("the list is shorter than the budget, as the policy sees no gain in playing more than %s", history.People(n))
	}
	return newList(r.People, choice, chances, next), nil
}

func newList(people []*history.Person, choice replay.Choice, chances []float64, round int) *List {
	l := &List{Chosen: len(choice.Chosen), drawn: chances != nil}
	for i, p := range people {
		e := entry{id: p.ID, score: math.NaN()}
		if _, e.chosen = slices.BinarySearch(choice.Chosen, i); choice.Scores != nil {
			e.score = choice.Scores[i]
		}
		if l.drawn {
			e.chance = chances[i]
		}
		if p.In(round) && !p.Away {
			l.entries = append(l.entries, e)
		}
	}
	slices.SortStableFunc(l.entries, func(a, b entry) int {
		return cmp.Or(indicator.Int(b.chosen)-indicator.Int(a.chosen), cmp.Compare(b.score, a.score))
	})
	return l
}

// Rows returns the header and the chosen or, with all, everyone who is there.
func (l *List) Rows(all bool) [][]string {
	columns := len(header) - indicator.Int(!l.drawn)
	rows := [][]string{slices.Clone(header[:columns])}
	for _, e := range l.entries {
		row := []string{e.id, "", strconv.Itoa(indicator.Int(e.chosen)), ""}
		if !math.IsNaN(e.score) {
			row[1] = strings.TrimPrefix(strconv.FormatFloat(e.score, 'g', 7, 64), "+")
		}
		if e.chance > 0 {
			row[3] = strconv.FormatFloat(e.chance, 'g', 10, 64)
		}
		if all || e.chosen {
			rows = append(rows, row[:columns])
		}
	}
	return rows
}
