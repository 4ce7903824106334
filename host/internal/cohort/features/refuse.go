package features

import (
	"math"
	"regexp"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/table"
)

const (
	namesAPerson = "it has a value of its own for each person, so it says nothing of who is like whom"
	isTheOutcome = "a list is made before the outcome is known"
)

func refusal(c *history.Column, cause string) error {
	return fault.Inputf("--features: %s cannot be a feature: %s", c.Name, cause)
}

// checkName refuses the log's own columns.
func checkName(log *history.Log, c *history.Column) error {
	switch {
	case table.SameName(c.Name, log.Columns.ID):
		return refusal(c, namesAPerson)
	case table.SameName(c.Name, log.Columns.Outcome):
		return refusal(c, "it is the outcome itself, and "+isTheOutcome)
	case table.SameName(c.Name, log.Columns.Played):
		return refusal(c, "it says who was contacted, which is what a list decides")
	case table.SameName(c.Name, log.Columns.Period):
		return refusal(c, "it is the period, which a policy is told anyway")
	}
	return nil
}

// These tell a name or a number that identifies from a true measurement, which may differ for everyone too.
// They are empirical, and TestIdentifiersAreRefusedAndMeasurementsAreNot guards them.
const (
	fewestWords   = 5   // people, below whom any category may give each a value
	fewestSerials = 20  // people, below whom whole ages may all differ and lie close together
	nearlyAll     = 0.9 // leaves room for namesakes, and for a telephone that two share
	serialSpread  = 2   // how many times the number of people that a run of serial numbers spans, at most
)

var (
	// code matches digits that no measurement has: with a leading zero or plus, or nine of them or more.
	code  = regexp.MustCompile(`^(\+\d{5,}|0\d+|\d{9,})$`)
	whole = regexp.MustCompile(`^\d+$`)
)

// checkNotAnID refuses a fixed column in which nearly everyone has a word, a code or a serial number of their own.
func checkNotAnID(log *history.Log, c *column, counts []int) error {
	if c.timing != fixed {
		return nil
	}
	var people, distinct, words, codes int
	var wholes []float64
	for i, text := range c.Texts {
		if history.Value(i) == history.Blank || counts[i] == 0 {
			continue
		}
		people += counts[i]
		distinct++
		_, isNumber := table.ParseNumber(text)
		switch {
		case code.MatchString(text):
			codes++
		case whole.MatchString(text):
			number, _ := strconv.ParseFloat(text, 64)
			wholes = append(wholes, number)
		case !isNumber && text[len(text)-1] != '%':
			words++
		}
	}
	if people < fewestWords || float64(distinct) < nearlyAll*float64(people) {
		return nil
	}
	if 2*(words+codes) > distinct || areSerial(wholes, distinct) || repeatsTheID(log, c) {
		return refusal(c.Column, namesAPerson)
	}
	return nil
}

func areSerial(wholes []float64, distinct int) bool {
	if len(wholes) < max(distinct, fewestSerials) {
		return false
	}
	return slices.Max(wholes)-slices.Min(wholes) < serialSpread*float64(len(wholes))
}

func repeatsTheID(log *history.Log, c *column) bool {
	for i := range log.People {
		p := &log.People[i]
		if value := c.Now(p); value != history.Blank && c.Texts[value] != p.ID {
			return false
		}
	}
	return true
}

// A column that is unrelated to the outcome splits 20 rows, 5 of them successes, just as the outcome
// does once in 7,752 times: twice in C(20, 5).
const (
	fewestRows    = 20
	fewestOfAKind = 5
	sameAmounts   = 0.999 // the correlation of amounts with themselves, in another unit and rounded
)

// checkNotTheOutcome refuses a column from which the outcome of its own row can be read off.
func checkNotTheOutcome(log *history.Log, c *column) error {
	var values []history.Value
	var outcomes []float64
	const enough = 100_000 // rows, of a large log
	for i := 0; i < len(log.People) && len(values) < enough; i++ {
		p := &log.People[i]
		for _, e := range p.Events {
			value := c.InRow(e)
			if c.timing == fixed {
				value = c.Now(p)
			}
			if e.Observed && (value != history.Blank || c.isCategory()) {
				values = append(values, value)
				outcomes = append(outcomes, log.Outcome(e))
			}
		}
	}

	var givesAway bool
	switch {
	case len(values) < fewestRows:
	case c.isCategory():
		givesAway = decides(values, outcomes)
	case log.HasAmounts:
		givesAway = math.Abs(stat.Correlation(c.numbersOf(values), outcomes, nil)) > sameAmounts
	default:
		givesAway = separates(c.numbersOf(values), outcomes)
	}
	if givesAway {
		return refusal(c.Column, "it gives the outcome away in every row, and "+isTheOutcome)
	}
	return nil
}

func (c *coding) numbersOf(values []history.Value) []float64 {
	numbers := make([]float64, len(values))
	for i, value := range values {
		numbers[i] = c.numbers[value]
	}
	return numbers
}

// decides reports whether each value always has the same outcome, with enough repeats to show that.
func decides(values []history.Value, outcomes []float64) bool {
	outcomeOf := map[history.Value]float64{}
	var zeros, others int // among the repeats
	for i, value := range values {
		outcome, met := outcomeOf[value]
		switch {
		case !met:
			outcomeOf[value] = outcomes[i]
		case outcome != outcomes[i]:
			return false
		case outcome == 0:
			zeros++
		default:
			others++
		}
	}
	return min(zeros, others) >= fewestOfAKind
}

// separates reports whether some threshold has all successes on one side, and all failures on the other.
func separates(numbers, outcomes []float64) bool {
	var counts [2]int
	least := [2]float64{math.Inf(1), math.Inf(1)}
	greatest := [2]float64{math.Inf(-1), math.Inf(-1)}
	for i, number := range numbers {
		kind := int(outcomes[i])
		counts[kind]++
		least[kind] = min(least[kind], number)
		greatest[kind] = max(greatest[kind], number)
	}
	return min(counts[0], counts[1]) >= fewestOfAKind && (greatest[0] < least[1] || greatest[1] < least[0])
}
