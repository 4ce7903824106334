package features

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/table"
	"cobrah/internal/wording"
)

// coding turns a column's values into numbers. Its slices are by history.Value.
type coding struct {
	name    string
	numbers []float64 // nil for a category
	levels  []string  // of a category, the commonest first
	levelOf []int     // a place in levels
	pooled  int       // how many rare values share the last level
}

const (
	// mostLevels bounds a category's columns, each of which takes memory for every person.
	mostLevels = 40
	// numbersInAScale is how many distinct numbers show that a column is meant as a scale, so that a word in it is
	// a slip. With fewer, as in 0, 1, 2 and "3 or more", it serves well as a category.
	numbersInAScale = 8
)

// newCoding takes how often each value occurs.
func newCoding(c *history.Column, counts []int) (coding, error) {
	numbers := make([]float64, len(c.Texts))
	var numeric, worded []history.Value
	for i, text := range c.Texts {
		value := history.Value(i)
		if value == history.Blank || counts[i] == 0 {
			continue
		}
		number, ok := table.ParseNumber(strings.TrimSpace(strings.TrimSuffix(text, "%")))
		if ok {
			numbers[i] = number
			numeric = append(numeric, value)
		} else {
			worded = append(worded, value)
		}
	}

	switch {
	case numeric == nil && worded == nil:
		return coding{}, fault.Inputf("--features: %s is blank for everyone", c.Name)
	case worded == nil:
		return coding{name: c.Name, numbers: numbers}, checkMarks(c, numeric, numbers)
	case len(numeric) >= numbersInAScale && len(numeric) > len(worded):
		return coding{}, c.Places[worded[0]].Errorf("%s is %.40q, which is not a plain number, as most of its values are. "+
			"Write a number, or leave it blank", c.Name, c.Texts[worded[0]])
	}
	return newCategory(c, counts), nil
}

// grouped matches a number whose mark may set off thousands.
var grouped = regexp.MustCompile(`^-?[1-9]\d{0,2}[.,]\d{3}$`)

// checkMarks refuses numbers that could be read in two ways: with both decimal marks, with and without a percent
// sign, or such as 950 beside 1,200.
func checkMarks(c *history.Column, values []history.Value, numbers []float64) error {
	find := func(is func(history.Value) bool) history.Value {
		if i := slices.IndexFunc(values, is); i >= 0 {
			return values[i]
		}
		return history.Blank
	}
	with := func(marks string) func(history.Value) bool {
		return func(v history.Value) bool { return strings.ContainsAny(c.Texts[v], marks) }
	}
	clash := func(a, b history.Value, remedy string) error {
		if a == history.Blank || b == history.Blank {
			return nil
		}
		return c.Places[a].Errorf("%s is %q here, and %q at %v; %s", c.Name, c.Texts[a], c.Texts[b], c.Places[b], remedy)
	}

	if err := clash(find(with(",")), find(with(".")), "use one decimal mark, and none for thousands"); err != nil {
		return err
	}
	noPercentage := func(v history.Value) bool { return !with("%")(v) && numbers[v] != 0 }
	if err := clash(find(with("%")), find(noPercentage), "write all of them in one way"); err != nil {
		return err
	}
	plainDecimal := func(v history.Value) bool { return with(".,")(v) && !grouped.MatchString(c.Texts[v]) }
	if find(plainDecimal) != history.Blank {
		return nil
	}
	hundreds := func(v history.Value) bool { return !with(".,")(v) && numbers[v] >= 100 }
	return clash(find(with(".,")), find(hundreds), "if that mark sets off thousands, leave it out")
}

// newCategory takes texts that differ only in case and spaces for one value.
func newCategory(c *history.Column, counts []int) coding {
	key := func(text string) string { return strings.ToLower(strings.Join(strings.Fields(text), " ")) }
	totals := map[string]int{}
	var levels []string
	for i, text := range c.Texts {
		if history.Value(i) == history.Blank || counts[i] == 0 {
			continue
		}
		if totals[key(text)] == 0 {
			levels = append(levels, key(text))
		}
		totals[key(text)] += counts[i]
	}
	slices.SortFunc(levels, func(a, b string) int { return cmp.Or(totals[b]-totals[a], strings.Compare(a, b)) })

	result := coding{name: c.Name, levelOf: make([]int, len(c.Texts))}
	places := map[string]int{}
	for i, level := range levels {
		places[level] = min(i, mostLevels-1)
	}
	for i, text := range c.Texts {
		result.levelOf[i] = places[key(text)]
	}
	if len(levels) > mostLevels {
		result.pooled = len(levels) - (mostLevels - 1)
		levels = append(levels[:mostLevels-1], "(rare)")
	}
	result.levels = levels
	return result
}

func (c *coding) isCategory() bool { return c.numbers == nil }

func (c *coding) describe() string {
	switch {
	case !c.isCategory():
		return "a number"
	case c.pooled > 0:
		return fmt.Sprintf("a category (its %d commonest values, and the other %d as one)", mostLevels-1, c.pooled)
	}
	return fmt.Sprintf("a category (%s)", wording.Quoted(c.levels))
}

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

	if !c.isCategory() {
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
		if value != history.Blank {
			indicators[c.levelOf[value]][i] = 1
		}
	}
}

// runningMean is that of the numbers so far, and 0 before any.
type runningMean struct{ value, count float64 }

func (m *runningMean) add(c *coding, values []history.Value) {
	if c.isCategory() {
		return
	}
	for _, value := range values {
		if value != history.Blank {
			m.count++
			m.value += (c.numbers[value] - m.value) / m.count
		}
	}
}
