package recommend

import (
	"fmt"
	"maps"
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/replay"
	"cobrah/internal/fault"
	"cobrah/internal/limit"
	"cobrah/internal/maxwait"
	"cobrah/internal/wording"
)

// waitLimit holds lists to the policy's option max_wait. The host does that in the policy's place,
// as only the host knows who has left for good, whose list each person is on, and what is drawn at random.
type waitLimit struct {
	r      replay.Replay
	choice replay.Choice

	due     replay.Plays // the contacts that must be made now
	overdue []string     // the ids of those who pass the limit with this list
	unkept  int          // how many will pass it, now or later
}

func newWaitLimit(r replay.Replay, choice replay.Choice) *waitLimit {
	return &waitLimit{r: r, choice: choice, due: replay.Plays{}}
}

// enforce changes the list of some people, who share a budget. whose starts a message about them,
// or is empty for everyone.
// It returns the cost of the contacts that are due.
func (w *waitLimit) enforce(plays replay.Plays, people []int, budget int, whose string) (dueCost int, err error) {
	r := w.r
	if w.choice.MaxWait == 0 {
		return 0, nil
	}
	people = slices.DeleteFunc(slices.Clone(people), func(i int) bool { return !r.People[i].In(r.From) })
	round := maxwait.Round{
		Limit:  w.choice.MaxWait,
		Budget: budget,
		Costs:  offeredCosts(r),
		Score:  func(arm, action int) float64 { return w.choice.Scores.Of(people[arm], action) },
	}
	arms := make([]maxwait.Arm, len(people))
	available := 0
	for arm, person := range people {
		p := r.People[person]
		arms[arm] = maxwait.Arm{Wait: r.Wait(p), Available: r.Eligible(p, r.From), Action: plays[person]}
		if arms[arm].Available {
			available++
		}
	}
	if err := maxwait.Check(round.Limit, available, round.Places()); err != nil {
		return 0, fault.Inputf("--with: %s%v", whose, err)
	}

	w.unkept += round.Enforce(arms)
	for arm, person := range people {
		switch a := arms[arm]; {
		case a.Action == history.Rest:
			delete(plays, person)
			if a.Available && a.Slack(round.Limit) <= 0 {
				w.overdue = append(w.overdue, r.People[person].ID)
			}
		case a.Due:
			plays[person] = a.Action
			w.due[person] = a.Action
			dueCost += round.Costs[a.Action]
		}
	}
	return dueCost, nil
}

// offeredCosts returns the cost of each action. A kind of contact that is not on offer costs more than any budget.
func offeredCosts(r replay.Replay) []int {
	costs := r.Log.Kinds.Costs()
	for _, action := range r.Log.Kinds.Actions() {
		if !slices.Contains(r.Offered(), action) {
			costs[action] = limit.Budget + 1
		}
	}
	return costs
}

// withoutDue returns the replay of a draw, in which those who are due have no part.
func (w *waitLimit) withoutDue() replay.Replay {
	isDue := map[*history.Person]bool{}
	for person := range w.due {
		isDue[w.r.People[person]] = true
	}
	r := w.r
	r.Budget -= w.due.Cost(r.Log.Kinds)
	r.Eligible = func(p *history.Person, round int) bool { return !isDue[p] && w.r.Eligible(p, round) }
	return r
}

// setAside takes those who are due off a list, and putBack undoes that.
func (w *waitLimit) setAside(plays replay.Plays) {
	maps.DeleteFunc(plays, func(person, _ int) bool { return w.due.Has(person) })
}

func (w *waitLimit) putBack(plays replay.Plays, people []int) {
	for _, person := range people {
		if w.due.Has(person) {
			plays[person] = w.due[person]
		}
	}
}

// remark says who is listed because they are due, and warns if the limit cannot be kept.
func (w *waitLimit) remark() {
	log := w.r.Log
	if len(w.due) > 0 {
		ids := wording.Some(w.due.People(), func(person int) string { return fmt.Sprintf("%q", w.r.People[person].ID) })
		log.Notef("by %s, the list must have %s, whatever their scores: %s", maxwait.Option, wording.People(len(w.due)), ids)
	}
	if w.unkept == 0 {
		return
	}
	text := fmt.Sprintf("more people are overdue, or nearly, than the budget can reach, so at least %s will wait "+
		"longer than %s allows. Those who have waited longest go first", wording.People(w.unkept), maxwait.Option)
	if w.overdue != nil {
		text += ". Overdue and not on this list: " + wording.Quoted(w.overdue)
	}
	log.Warnf(log.File(), "%s", text)
}
