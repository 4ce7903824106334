package evaluate

import (
	"math"
	"strconv"
	"strings"

	"cobrah/host/internal/cohort/evaluate/internal/contrast"
	"cobrah/host/internal/cohort/wording"
)

// Everyone names the list that has all people on it.
const Everyone = "everyone"

// Results are the effects of everyone, and of each policy's lists.
type Results struct {
	Everyone    Effect
	People      int   // on the list of everyone
	Sizes       []int // that the budgets come to
	Policies    []Policy
	ShowBudgets bool
}

// Policy has an effect for each size of list.
type Policy struct {
	Name    string
	Effects []Effect
}

// Rows returns the results as a table with a header.
func (r Results) Rows() [][]string {
	rows := [][]string{{"policy", "effect", "effect_ci", "ratio"}}
	if r.ShowBudgets {
		rows[0] = append(rows[0], "budget")
	}
	add := func(name string, e Effect, size int) {
		row := append([]string{name}, e.cells()...)
		if r.ShowBudgets {
			row = append(row, strconv.Itoa(size))
		}
		rows = append(rows, row)
	}

	add(Everyone, r.Everyone, r.People)
	for _, policy := range r.Policies {
		for i, size := range r.Sizes {
			add(policy.Name, policy.Effects[i], size)
		}
	}
	return rows
}

// SizesInWords is as "5, 10 and 20 people".
func (r Results) SizesInWords() string {
	last := len(r.Sizes) - 1
	if last == 0 {
		return wording.People(r.Sizes[0])
	}
	var others []string
	for _, size := range r.Sizes[:last] {
		others = append(others, strconv.Itoa(size))
	}
	return strings.Join(others, ", ") + " and " + wording.People(r.Sizes[last])
}

// Unjudged is the effect of lists that cannot be judged.
var Unjudged = Effect{Estimate: contrast.Estimate{Added: math.NaN(), Half: math.NaN(), Ratio: math.NaN()}}

const (
	leastDecimals = 4
	// leastDigits of an interval's half-width are shown, however small the outcome's unit is.
	leastDigits = 2
)

// cells spells an effect. A cell is empty for what cannot be estimated.
func (e Effect) cells() []string {
	decimals := leastDecimals
	if e.Half > 0 {
		firstDigit := -int(math.Floor(math.Log10(e.Half)))
		decimals = max(decimals, firstDigit+leastDigits-1)
	}
	return []string{cell(e.Added, decimals), cell(e.Half, decimals), cell(e.Ratio, leastDecimals)}
}

func cell(value float64, decimals int) string {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return ""
	}
	return strconv.FormatFloat(value, 'f', decimals, 64)
}
