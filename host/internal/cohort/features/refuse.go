package features

import (
	"iter"
	"math"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/stat"

	"cobrah/host/internal/cohort/column"
	"cobrah/host/internal/cohort/history"
	"cobrah/internal/fault"
	"cobrah/internal/numeric"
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

// telephone matches nine digits or more, which few measurements have.
var telephone = regexp.MustCompile(`^\+?\d( ?\d){8,}([.,]0+)?$`)

// isWhole reports whether a value of a column of numbers is a whole one with no unit, as a code is.
func (c *feature) isWhole(value int) bool {
	return c.Unit == "" && c.Numbers[value] >= 0 && c.Numbers[value] == math.Trunc(c.Numbers[value])
}

// checkNotAnID refuses a fixed column in which nearly everyone has a word, a code or a serial number of their own.
func checkNotAnID(log *history.Log, c *feature, counts []int) error {
	if c.timing != fixed {
		return nil
	}
	if c.Kind == history.Date || c.Kind == history.Set || c.Kind == history.Number && c.KindGiven {
		return nil
	}
	var people, distinct, names int
	var wholes []float64
	for value, text := range c.Texts {
		if history.Value(value) == history.Blank || counts[value] == 0 {
			continue
		}
		people += counts[value]
		distinct++
		switch {
		case c.Kind == history.Category || telephone.MatchString(text):
			names++
		case c.isWhole(value):
			wholes = append(wholes, c.Numbers[value])
		}
	}
	if people < fewestWords || float64(distinct) < nearlyAll*float64(people) {
		return nil
	}

	if 2*names <= distinct && !areSerial(wholes, distinct) && !repeatsTheID(log, c) {
		return nil
	}
	if c.Kind == history.Number {
		return refusal(c.Column, namesAPerson+". If it is a measurement, give "+column.Explicit(c.Name, history.Number))
	}
	return refusal(c.Column, namesAPerson)
}

func areSerial(wholes []float64, distinct int) bool {
	if len(wholes) < max(distinct, fewestSerials) {
		return false
	}
	return slices.Max(wholes)-slices.Min(wholes) < serialSpread*float64(len(wholes))
}

func repeatsTheID(log *history.Log, c *feature) bool {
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

// checkNotTheOutcome refuses a column from which the outcome of its own row can be read off,
// by its values or by which of its cells are blank.
func checkNotTheOutcome(log *history.Log, c *feature) error {
	var values, blanks []history.Value // blanks has 1 for any value
	var outcomes, successes []float64
	for p, e := range firstEvents(log) {
		if !e.Observed {
			continue
		}
		value := c.valueAt(p, e)
		blanks = append(blanks, min(value, 1))
		successes = append(successes, numeric.Indicator(e.Success))
		if value != history.Blank || c.hasLevels() {
			values = append(values, value)
			outcomes = append(outcomes, log.Outcome(e))
		}
	}

	var givesAway bool
	switch {
	case len(blanks) >= fewestRows && decides(blanks, successes):
		givesAway = true
	case len(values) < fewestRows:
	case c.hasLevels():
		givesAway = decides(values, outcomes)
	case log.HasAmounts:
		givesAway = math.Abs(stat.Correlation(c.numbersOf(values), outcomes, nil)) > sameAmounts
	default:
		givesAway = separates(c.numbersOf(values), outcomes)
	}
	if givesAway {
		return refusal(c.Column, "it gives the outcome away in every row, and "+isTheOutcome)
	}

	warnIfFilledOnlyAfter(log, c, "a success", func(e history.Event) (bool, bool) { return e.Success, e.Observed })
	warnIfFilledOnlyAfter(log, c, "a failure", func(e history.Event) (bool, bool) { return !e.Success, e.Observed })
	warnIfFilledOnlyAfter(log, c, "a contact", func(e history.Event) (bool, bool) { return e.Played(), e.Filled() })
	return nil
}

// firstEvents yields a log's events with their people, or enough of them if the log is large.
func firstEvents(log *history.Log) iter.Seq2[*history.Person, history.Event] {
	const enough = 100_000
	return func(yield func(*history.Person, history.Event) bool) {
		for i, rows := 0, 0; i < len(log.People) && rows < enough; i++ {
			p := &log.People[i]
			rows += len(p.Events)
			for _, e := range p.Events {
				if !yield(p, e) {
					return
				}
			}
		}
	}
}

// valueAt returns the value that an event's own row gives a policy.
func (c *feature) valueAt(p *history.Person, e history.Event) history.Value {
	if c.timing == fixed {
		return c.Now(p)
	}
	return c.InRow(e)
}

// warnIfFilledOnlyAfter warns of a column that is filled in only in rows where something happened, as a rating is
// after some of the successes. It counts people and not rows, as one person's rows are alike.
func warnIfFilledOnlyAfter(log *history.Log, c *feature, what string, happened func(history.Event) (so, known bool)) {
	var rows, rowsWhereSo float64
	filledFor := map[*history.Person]bool{}
	for p, e := range firstEvents(log) {
		so, known := happened(e)
		if !known {
			continue
		}
		rows++
		rowsWhereSo += numeric.Indicator(so)
		if c.valueAt(p, e) == history.Blank {
			continue
		}
		if !so {
			return
		}
		filledFor[p] = true
	}

	const byChance = 1e-6 // a chosen level, as low as it is because each column is tested three times
	if math.Pow(rowsWhereSo/rows, float64(len(filledFor))) < byChance {
		log.Warnf(c.Places[history.Blank+1], "%s is filled in only in rows with %s. If it is written down afterwards, "+
			"it cannot be known when a list is made, and misleads the policy and evaluate; leave it out", c.Name, what)
	}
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
