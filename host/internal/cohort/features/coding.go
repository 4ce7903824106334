package features

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"cobrah/host/internal/cohort/history"
)

// coding turns a column's values into numbers. A number or a date is one column of them,
// and a category or a set has a column of 0 and 1 for each of its levels.
type coding struct {
	name     string
	numbers  []float64 // by history.Value; nil if the column has levels
	levels   []string  // the commonest first
	levelsOf [][]int   // by history.Value, places in levels
	pooled   int       // how many rare levels share the last one
}

// mostLevels bounds a category's columns, each of which takes memory for every person.
const mostLevels = 40

// newCoding takes how often each value occurs.
func newCoding(c *history.Column, counts []int) coding {
	if c.Kind == history.Number || c.Kind == history.Date {
		return coding{name: c.Name, numbers: c.Numbers}
	}

	namesOf := make([][]string, len(c.Texts))
	totals := map[string]int{}
	for value, text := range c.Texts {
		if history.Value(value) == history.Blank || counts[value] == 0 {
			continue
		}
		namesOf[value] = c.Answers[value]
		if c.Kind == history.Category {
			namesOf[value] = []string{strings.ToLower(strings.Join(strings.Fields(text), " "))}
		}
		for _, name := range namesOf[value] {
			totals[name] += counts[value]
		}
	}
	levels := slices.SortedFunc(maps.Keys(totals), func(a, b string) int {
		return cmp.Or(totals[b]-totals[a], strings.Compare(a, b))
	})

	result := coding{name: c.Name, levels: levels, levelsOf: make([][]int, len(c.Texts))}
	places := map[string]int{}
	for i, level := range levels {
		places[level] = min(i, mostLevels-1)
	}
	for value, names := range namesOf {
		for _, name := range names {
			result.levelsOf[value] = append(result.levelsOf[value], places[name])
		}
	}
	if len(levels) > mostLevels {
		result.pooled = len(levels) - (mostLevels - 1)
		result.levels = append(levels[:mostLevels-1], "(rare)")
	}
	return result
}

func (c *coding) hasLevels() bool { return c.numbers == nil }

// encode adds the columns of some values. A blank number gets the mean. If markBlanks is set, a further column says
// which are blank, as that may itself tell something.
func (c *coding) encode(columns Columns, values []history.Value, mean float64, markBlanks bool) {
	newColumn := func(name string) []float64 {
		columns[name] = make([]float64, len(values))
		return columns[name]
	}
	if markBlanks {
		marks := newColumn(c.name + " is blank")
		for i, value := range values {
			if value == history.Blank {
				marks[i] = 1
			}
		}
	}

	if !c.hasLevels() {
		numbers := newColumn(c.name)
		for i, value := range values {
			numbers[i] = c.numbers[value]
			if value == history.Blank {
				numbers[i] = mean
			}
		}
		return
	}

	var indicators [][]float64
	for _, level := range c.levels {
		indicators = append(indicators, newColumn(c.name+"="+level))
	}
	for i, value := range values {
		for _, level := range c.levelsOf[value] {
			indicators[level][i] = 1
		}
	}
}

// runningMean is that of the numbers so far, and 0 before any.
type runningMean struct{ value, count float64 }

func (m *runningMean) add(c *coding, values []history.Value) {
	if c.hasLevels() {
		return
	}
	for _, value := range values {
		if value != history.Blank {
			m.count++
			m.value += (c.numbers[value] - m.value) / m.count
		}
	}
}
