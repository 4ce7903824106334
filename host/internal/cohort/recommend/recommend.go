// Package recommend makes the list for the round after a log.
package recommend

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/replay"
	"cobrah/host/internal/plugins/launch"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
	"cobrah/internal/table"
	"cobrah/internal/wording"
)

// Request says what list to make.
type Request struct {
	// Budget is a cost. If it is a share, it is one of the number of people in the programme.
	Budget spec.Budget
	// Per, if set, names a further column of the log. The budget then holds for each of its values.
	Per string
	// Explore is the share of the list to draw at random.
	Explore float64
	// ArmsPath names the file of the replay's model, if it has one.
	ArmsPath string
}

// Ask fills in the replay's budget and rounds, and runs it. Its notes and warnings go to the log.
func Ask(
	ctx context.Context, r replay.Replay, request Request, launcher *launch.Launcher, printed *launch.Log,
) (*List, error) {
	if err := r.Log.RequireRows(); err != nil {
		if len(r.People) == 0 {
			return nil, err
		}
		r.Log.Warnings = append(r.Log.Warnings, err.Error()+". The list rests on no history")
	}

	next := r.Log.Rounds + 1
	r.From, r.To = next, next
	r.Eligible = eligibility(r)
	r.CallerLimitsWaits = true
	warnOfPresumedEnrolled(r)
	var err error
	r.Budget, err = budgetFor(r, request.Budget)
	if err != nil {
		return nil, err
	}
	var groups *grouping
	if request.Per != "" {
		groups, err = groupBy(r, r.Log.Column(request.Per), request.Budget)
		if err != nil {
			return nil, err
		}
		eligible := r.Eligible
		r.Eligible = func(p *history.Person, round int) bool { return groups.has(p) && eligible(p, round) }
		r.Budget = groups.budget()
	}

	var declared *replay.Declaration
	run := func(r replay.Replay) (choices []replay.Choice, err error) {
		choices = make([]replay.Choice, max(1, len(r.Variants))) // which stay empty if nobody can be listed
		taken := 0
		declared, err = r.Run(ctx, launcher, printed, func(c replay.Choice) {
			choices[taken] = c
			taken++
		})
		return choices, err
	}
	choices, err := run(r)
	if err != nil {
		return nil, err
	}
	choice := choices[0]
	if r.Model != nil && !ranksByEffect(declared) {
		warnOfImmediateEffect(r, request.ArmsPath)
	}
	if request.Explore > 0 && len(r.Offered()) < r.Log.Kinds.Count() {
		r.Log.Notef("--explore draws the other kinds of contact too, so that the log can judge each")
	}

	var list *List
	if groups == nil {
		list, err = oneList(r, choice, request.Explore)
	} else {
		list, err = listByGroup(r, groups, choice, declared, request.Explore, quietly(run))
	}
	if err != nil {
		return nil, err
	}
	list.ScoreMeaning = scoreMeaning(declared, r)
	if list.ScoreMeaning != "" && len(r.Offered()) > 1 {
		list.ScoreMeaning += " It is for the person's action, or for their best if they have none, whatever that costs."
	}
	return list, nil
}

// oneList makes the list of a policy's choice, and draws a share of it at random.
func oneList(r replay.Replay, choice replay.Choice, explore float64) (list *List, err error) {
	waits := newWaitLimit(r, choice)
	if _, err := waits.enforce(choice.Plays, everyone(r), r.Budget, ""); err != nil {
		return nil, err
	}
	waits.remark()

	listed := maps.Clone(choice.Plays)
	var drawn probabilities
	if explore > 0 {
		waits.setAside(choice.Plays)
		choice.Plays, drawn, err = draw(waits.withoutDue(), choice.Plays, explore)
		if err != nil {
			return nil, err
		}
		waits.putBack(choice.Plays, everyone(r))
	}
	noteShortList(r, choice.Plays)
	return newList(r, choice, listed, drawn), nil
}

// everyone returns the number of each person of the cohort.
func everyone(r replay.Replay) []int {
	people := make([]int, len(r.People))
	for i := range people {
		people[i] = i
	}
	return people
}

// listByGroup is oneList where each group has a budget of its own.
func listByGroup(
	r replay.Replay, g *grouping, choice replay.Choice, declared *replay.Declaration, explore float64, ask askAgain,
) (_ *List, err error) {
	var lists []replay.Plays
	if choice.Scores != nil {
		lists, err = g.shareOut(r, choice, ask)
	} else {
		if !declared.Roster {
			r.Log.Warnf(r.Log.File(), "%s gives no scores and does not read rosters, so each list for a value of %s "+
				"rests on the rows of those people alone", declared.About.Name, g.column)
		}
		lists, err = g.askForEach(r, ask, declared.Roster)
	}
	if err != nil {
		return nil, err
	}
	waits := newWaitLimit(r, choice)
	toDraw := &grouping{groups: slices.Clone(g.groups)} // with what each budget leaves for those who are not due
	for number, one := range g.groups {
		dueCost, err := waits.enforce(lists[number], one.members, one.budget, fmt.Sprintf("for %q, ", one.name))
		if err != nil {
			return nil, err
		}
		toDraw.groups[number].budget -= dueCost
	}
	waits.remark()

	listed := joined(lists)
	var drawn probabilities
	if explore > 0 {
		for _, plays := range lists {
			waits.setAside(plays)
		}
		drawn, err = toDraw.draw(waits.withoutDue(), lists, explore)
		if err != nil {
			return nil, err
		}
		for number, one := range g.groups {
			waits.putBack(lists[number], one.members)
		}
	}
	g.noteShortLists(r, lists)

	choice.Plays = joined(lists)
	list := newList(r, choice, listed, drawn)
	list.sortInto(g)
	return list, nil
}

// joined returns the groups' lists as one.
func joined(lists []replay.Plays) replay.Plays {
	all := replay.Plays{}
	for _, plays := range lists {
		maps.Copy(all, plays)
	}
	return all
}

// eligibility says who can be listed in the round after the log.
func eligibility(r replay.Replay) func(*history.Person, int) bool {
	next := r.Log.Rounds + 1
	return func(p *history.Person, _ int) bool { return p.In(next) && !p.Away && !presumedEnrolled(r, p) }
}

// presumedEnrolled reports whether someone is taken to need no visit, though their last outcomes are not in.
func presumedEnrolled(r replay.Replay, p *history.Person) bool {
	return r.Feedback == history.Enrollment && r.Log.StillEnrolled(p)
}

func warnOfPresumedEnrolled(r replay.Replay) {
	var ids []string
	for _, p := range r.People {
		if p.In(r.From) && presumedEnrolled(r, p) {
			ids = append(ids, p.ID)
		}
	}
	if ids != nil {
		r.Log.Warnf(r.Log.File(), "%s enrolled in %s, with no outcome since: %s. They are assumed to be enrolled "+
			"still, and are not listed; everyone else with no outcome is assumed not to be",
			wording.People(len(ids)), r.Log.Phrase(r.Log.Settled), wording.Quoted(ids))
	}
}

// budgetFor turns a budget into a cost. One that exceeds the programme is a slip,
// unless the programme may have shrunk, by a roster or by successes that happen once.
func budgetFor(r replay.Replay, budget spec.Budget) (int, error) {
	log := r.Log
	members := count(r, (*history.Person).In)
	if members == 0 {
		at := log.File()
		if log.Roster != "" {
			at = fault.Place{File: log.Roster}
		}
		return 0, at.Errorf("nobody is in the programme in %s", log.Phrase(r.From))
	}

	if budget.Exceeds(log.Kinds.CostOfAll(members)) && (log.Roster != "" || log.Once) {
		more := "is more than"
		if log.Kinds.Named() {
			more += " could be spent on"
		}
		log.Notef("the budget %s the %s in the programme", more, wording.People(members))
		return log.Kinds.CostOfAll(members), nil
	}
	return r.BudgetFor(budget, members)
}

// count counts the people of whom something holds in the list's round.
func count(r replay.Replay, holds func(p *history.Person, round int) bool) int {
	people := 0
	for _, p := range r.People {
		if holds(p, r.From) {
			people++
		}
	}
	return people
}

// NoteUnusedColumns tells of the flags that could use a roster's further columns, if no flag names any.
func NoteUnusedColumns(log *history.Log) {
	if len(log.Further) > 0 {
		return
	}
	c := log.Columns
	read := []string{"", "id", c.ID, "joined", c.Joined, "left", c.Left, "available", c.Available}
	var unused []string
	for _, name := range log.RosterHeader {
		if !slices.ContainsFunc(read, func(own string) bool { return table.SameName(own, name) }) {
			unused = append(unused, name)
		}
	}
	if unused != nil {
		log.Notef("%s also has %s. --features lets the policy learn from such a column, and --per gives each of "+
			"its values a budget", log.Roster, wording.Quoted(unused))
	}
}

func noteShortList(r replay.Replay, plays replay.Plays) {
	if r.Budget-plays.Cost(r.Log.Kinds) < r.LeastCost() {
		return
	}
	listed := len(plays)
	if listed == count(r, r.Eligible) {
		r.Log.Notef("the list is shorter than the budget, as only %s can be listed", wording.People(listed))
		return
	}
	r.Log.Notef("the list is shorter than the budget, as the policy sees no gain in playing more than %s",
		wording.People(listed))
}
