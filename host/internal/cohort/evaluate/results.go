package evaluate

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/table"
	"cobrah/internal/wording"
)

// everyone names the list that has all people on it.
const everyone = "everyone"

// everyoneName names that list for one kind of contact.
func everyoneName(kinds history.Kinds, action int) string {
	if kinds.Named() {
		return everyone + " with " + kinds.Name(action)
	}
	return everyone
}

// Results are the effects of everyone, and of each policy's lists.
type Results struct {
	Kinds    history.Kinds
	Everyone []Effect // for each kind of contact
	People   int      // on the list of everyone
	Budgets  []int
	Policies []Policy
	Recorded []Recorded
	Only     int // the one kind of contact that the policies gave, or 0 if they chose
	// These ask for further columns.
	ShowBudgets, ShowIfReached, ShowLead bool
}

// Policy has an effect for each budget.
type Policy struct {
	Name    string
	Effects []Effect
}

// Recorded is the effect of the lists that a column of the log records. Its budget is the cost of the largest.
type Recorded struct {
	Name   string
	Effect Effect
	Budget int
}

// Verdict says in words what the intervals show of the lists' effect and, if withLead, of their lead.
func (r Recorded) Verdict(withLead bool) string {
	verdict := "By the 95% intervals, contacting those in " + r.Name + " " + r.Effect.bySign(
		"raised their outcomes", "lowered their outcomes", "has not been shown to change their outcomes")
	if withLead {
		verdict += ". It " + r.Effect.Lead.bySign("beat", "did worse than", "cannot be told from") + " contacting anyone"
	}
	return verdict + "."
}

// bySign picks the words for an interval that lies above 0, below 0, or neither. One that is unknown does neither.
func (i Interval) bySign(above, below, neither string) string {
	switch {
	case i.Difference > i.HalfWidth:
		return above
	case i.Difference < -i.HalfWidth:
		return below
	}
	return neither
}

// EveryoneName names the list that gives all people one kind of contact.
func (r Results) EveryoneName(action int) string { return everyoneName(r.Kinds, action) }

// Rows returns the results as a table with a header.
func (r Results) Rows() [][]string {
	header := []string{"policy", "effect", "effect_ci", "ratio"}
	if r.ShowBudgets {
		header = append(header, "budget")
	}
	if r.Kinds.Named() {
		header = append(header, "per_cost", "per_cost_ci", "action")
	}
	if r.ShowIfReached {
		header = append(header, "effect_if_reached", "effect_if_reached_ci")
	}
	if r.ShowLead {
		header = append(header, "lead", "lead_ci")
	}

	rows := [][]string{header}
	for _, action := range r.Kinds.Actions() {
		rows = append(rows, r.row(everyone, r.Everyone[action-1], r.People*r.Kinds.Cost(action), action))
	}
	for _, policy := range r.Policies {
		for i, budget := range r.Budgets {
			rows = append(rows, r.row(policy.Name, policy.Effects[i], budget, r.Only))
		}
	}
	for _, list := range r.Recorded {
		rows = append(rows, r.row(list.Name, list.Effect, list.Budget, history.Rest))
	}
	return rows
}

// row spells an effect. The action is 0 for lists that may have several kinds of contact.
func (r Results) row(name string, e Effect, budget, action int) []string {
	row := slices.Concat([]string{name}, intervalCells(e.Difference, e.HalfWidth), []string{cell(e.Ratio, leastDecimals)})
	if r.ShowBudgets {
		row = append(row, strconv.Itoa(budget))
	}
	if r.Kinds.Named() {
		kind := ""
		if action != history.Rest {
			kind = table.Inert(r.Kinds.Name(action))
		}
		row = slices.Concat(row, intervalCells(e.PerCost()), []string{kind})
	}
	if r.ShowIfReached {
		row = append(row, intervalCells(e.IfReached.Difference, e.IfReached.HalfWidth)...)
	}
	if r.ShowLead {
		row = append(row, intervalCells(e.Lead.Difference, e.Lead.HalfWidth)...)
	}
	return row
}

// BudgetsInWords continues "lists", as "of up to 5, 10 and 20 people".
func (r Results) BudgetsInWords() string {
	last := len(r.Budgets) - 1
	var others []string
	for _, budget := range r.Budgets[:last] {
		others = append(others, strconv.Itoa(budget))
	}
	first := ""
	if others != nil {
		first = strings.Join(others, ", ") + " and "
	}
	if r.Kinds.Named() {
		return "that cost up to " + first + strconv.Itoa(r.Budgets[last])
	}
	return "of up to " + first + wording.People(r.Budgets[last])
}

// Unjudged is the effect of lists that cannot be judged.
var Unjudged = Effect{Estimate: Estimate{Interval: unknown, Ratio: math.NaN()}, IfReached: unknown, Lead: unknown}

const (
	leastDecimals = 4
	// leastDigits is how many significant digits of a half-width are shown, however small the outcome's unit is.
	leastDigits = 2
)

// intervalCells spells an estimate and its half-width. A cell is empty for what cannot be estimated.
func intervalCells(estimate, halfWidth float64) []string {
	decimals := leastDecimals
	if halfWidth > 0 {
		firstDigit := -int(math.Floor(math.Log10(halfWidth)))
		decimals = max(decimals, firstDigit+leastDigits-1)
	}
	return []string{cell(estimate, decimals), cell(halfWidth, decimals)}
}

func cell(value float64, decimals int) string {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return ""
	}
	return strconv.FormatFloat(value, 'f', decimals, 64)
}
