package recommend

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/replay"
	"cobrah/host/internal/plugins/spec"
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

	g := &grouping{column: column.Name, of: map[*history.Person]int{}}
	for i, members := range holders {
		value := history.Value(i)
		switch {
		case value == history.Blank:
			warnOfUngrouped(r, column, "blank", members)
		case column.Placeholders[value]:
			warnOfUngrouped(r, column, strconv.Quote(column.Texts[value])+", which names nobody,", members)
		case members != nil:
			g.groups = append(g.groups, group{name: column.Texts[value], members: members})
		}
	}
	if len(g.groups) == 0 {
		return nil, r.Log.FileOf(column).Errorf("--per: nobody who is in the programme in %s has a value in the "+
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

	g.warnIfNoGroups(r, column)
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
	if place, found := g.of[p]; found {
		return place
	}
	return len(g.groups)
}

// warnOfUngrouped warns of people whose cell names no group. what says how it does that.
func warnOfUngrouped(r replay.Replay, column *history.Column, what string, people []int) {
	var ids []string
	for _, i := range people {
		if p := r.People[i]; r.Eligible(p, r.From) {
			ids = append(ids, p.ID)
		}
	}
	if ids != nil {
		r.Log.Warnf(r.Log.FileOf(column), "the column %s is %s for %s, who cannot be listed until it is "+
			"filled in: %s", column.Name, what, wording.People(len(ids)), wording.Quoted(ids))
	}
}

// warnIfNoGroups warns of a column with so many values that no budget binds.
func (g *grouping) warnIfNoGroups(r replay.Replay, column *history.Column) {
	if len(g.groups) > 1 && g.budget() == r.Log.Kinds.CostOfAll(len(g.of)) {
		r.Log.Warnf(r.Log.FileOf(column), "%s has %d values among %s, so the budget for each covers everyone",
			column.Name, len(g.groups), wording.People(len(g.of)))
	}
}

var digits = regexp.MustCompile(`\d+`)

// compareNames is the order of the alphabet, in which numbers go by their size: w2 is before w10.
func compareNames(a, b string) int {
	return cmp.Or(cmp.Compare(sortKey(a), sortKey(b)), cmp.Compare(a, b))
}

func sortKey(name string) string {
	const width = 20 // digits, which no number in a name is likely to pass
	return digits.ReplaceAllStringFunc(strings.ToLower(name), func(number string) string {
		return strings.Repeat("0", max(0, width-len(number))) + number
	})
}
