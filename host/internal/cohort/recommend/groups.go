package recommend

import (
	"cmp"
	"fmt"
	"slices"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/replay"
	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
	"cobrah/internal/table"
	"cobrah/internal/wording"
)

// group is the people in the programme who share a value of a column, such as one worker's caseload.
type group struct {
	name    string
	members []int // their numbers in the cohort, rising
	budget  int
}

// grouping is the groups that a column makes, in the order of their names.
type grouping struct {
	column string
	groups []group
	of     map[*history.Person]int // each member's group
}

// groupBy sorts the people of the list's round by their present value of a column. Whoever has none is in no group.
func groupBy(r replay.Replay, column *history.Column, budget spec.Budget) (*grouping, error) {
	holders := make([][]int, len(column.Texts)) // of each value
	for i, p := range r.People {
		if p.In(r.From) {
			value := column.Now(p)
			holders[value] = append(holders[value], i)
		}
	}

	g := &grouping{column: column.Name, groups: joinTwins(r.Log, column, holders), of: map[*history.Person]int{}}
	if len(g.groups) == 0 {
		return nil, fileOf(r.Log, column).Errorf("--per: nobody who is in the programme in %s has a value in the "+
			"column %s", r.Log.Phrase(r.From), column.Name)
	}
	slices.SortFunc(g.groups, func(a, b group) int { return compareNames(a.name, b.name) })
	for number := range g.groups {
		members := g.groups[number].members
		g.groups[number].budget = budgetOfGroup(r, budget, len(members))
		for _, i := range members {
			g.of[r.People[i]] = number
		}
	}

	warnOfBlanks(r, column, holders[history.Blank])
	g.warnOfSlips(r, column)
	return g, nil
}

// budgetOfGroup cuts a budget down to what a group could use, as groups differ in size.
func budgetOfGroup(r replay.Replay, budget spec.Budget, members int) int {
	cost, err := r.BudgetFor(budget, members)
	if err != nil {
		return r.Log.Kinds.CostOfAll(members)
	}
	return cost
}

// budget is the sum of the groups' budgets.
func (g *grouping) budget() int {
	total := 0
	for _, one := range g.groups {
		total += one.budget
	}
	return total
}

func (g *grouping) has(p *history.Person) bool {
	_, found := g.of[p]
	return found
}

// nameOf returns the name of a person's group, or "".
func (g *grouping) nameOf(p *history.Person) string {
	if !g.has(p) {
		return ""
	}
	return g.groups[g.of[p]].name
}

// placeOf returns where a person's group stands in a list. Those who have none come last.
func (g *grouping) placeOf(p *history.Person) int {
	if !g.has(p) {
		return len(g.groups)
	}
	return g.of[p]
}

// joinTwins makes one group of the values that differ only as a slip would make them, under the commonest spelling.
// Kept apart, they would give one worker two budgets.
func joinTwins(log *history.Log, column *history.Column, holders [][]int) (groups []group) {
	var values []int
	for value := range holders {
		if history.Value(value) != history.Blank && len(holders[value]) > 0 {
			values = append(values, value)
		}
	}
	slices.SortFunc(values, func(a, b int) int {
		return cmp.Or(len(holders[b])-len(holders[a]), cmp.Compare(column.Texts[a], column.Texts[b]))
	})

	var twins []string
	byLikeness := map[string]int{}
	for _, value := range values {
		name := column.Texts[value]
		number, seen := byLikeness[table.Likeness(name)]
		if !seen {
			byLikeness[table.Likeness(name)] = len(groups)
			groups = append(groups, group{name: name, members: holders[value]})
			continue
		}
		first := &groups[number]
		first.members = append(first.members, holders[value]...)
		slices.Sort(first.members)
		twins = append(twins, fmt.Sprintf("%q (%s) for %q", name, column.Places[value], first.name))
	}

	if twins != nil {
		log.Warnf(fileOf(log, column), "values of %s that differ only by case, spaces, .0 or leading zeros share "+
			"one budget. This takes %s. Spell them alike or, if they are two, further apart",
			column.Name, wording.List(twins))
	}
	return groups
}

func warnOfBlanks(r replay.Replay, column *history.Column, blanks []int) {
	var ids []string
	for _, i := range blanks {
		if p := r.People[i]; r.Eligible(p, r.From) {
			ids = append(ids, p.ID)
		}
	}
	if ids != nil {
		r.Log.Warnf(fileOf(r.Log, column), "the column %s is blank for %s, who cannot be listed until it is "+
			"filled in: %s", column.Name, wording.People(len(ids)), wording.Quoted(ids))
	}
}

// A group may be a misspelling of one that is slipRatio times its size or more. That is a chosen limit.
const slipRatio = 4

// warnOfSlips warns of a column that makes no groups, and of a small group whose name is nearly a large one's.
func (g *grouping) warnOfSlips(r replay.Replay, column *history.Column) {
	if len(g.groups) > 1 && g.budget() == r.Log.Kinds.CostOfAll(len(g.of)) {
		r.Log.Warnf(fileOf(r.Log, column), "%s has %d values among %s, so the budget for each covers everyone",
			column.Name, len(g.groups), wording.People(len(g.of)))
		return
	}

	var slips []string
	for _, small := range g.groups {
		for _, large := range g.groups {
			if slipRatio*len(small.members) <= len(large.members) && oneSlipApart(small.name, large.name) {
				slips = append(slips, fmt.Sprintf("%q (%s) beside %q (%s)", small.name,
					wording.People(len(small.members)), large.name, wording.People(len(large.members))))
				break
			}
		}
	}
	if slips != nil {
		r.Log.Warnf(fileOf(r.Log, column), "a value of %s may be misspelt, and has a budget of its own: %s",
			column.Name, wording.List(slips))
	}
}

// fileOf returns the file that gives a column's present values.
func fileOf(log *history.Log, column *history.Column) fault.Place {
	if column.InRoster {
		return fault.Place{File: log.Roster}
	}
	return log.File()
}
