package calendar

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// The ranges in which a number is taken for a time. They do not overlap, and each holds the years
// that a log may well have.
const (
	// A spreadsheet's days, from 1954 to 2119.
	firstSerial, lastSerial = 20_000, 80_000
	// A year and its month or week, as 202501, from 1950 to 2100.
	firstPair, lastPair = 1950_01, 2100_53
	// A date, as 20250106, from the first year with four digits.
	firstCompactDate = 1000_00_00
	// Unix seconds, from 2001 to 2096.
	firstEpoch, endOfEpochs = 1e9, 4e9

	// largestCount keeps a number whole as a float and as an int.
	largestCount = 1e15
)

// thousandsForm matches 1.000 and 1,000, which are one in some countries and a thousand in others.
var thousandsForm = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)

func isSerial(n int) bool { return n >= firstSerial && n <= lastSerial }

func isPair(n int) bool { return n >= firstPair && n <= lastPair }

// compactDate reads a number such as 20250106.
func compactDate(n int) (day int, ok bool) {
	day, exists := civilDay(n/10000, n/100%100, n%100)
	return day, exists && n >= firstCompactDate
}

// number is a count or, under --period, a time in one of the forms that are all digits.
func (r *reader) number(text string) (stamp, error) {
	if thousandsForm.MatchString(text) {
		return stamp{}, errors.New("where the mark could be for decimals or thousands; write the number without it")
	}
	value, _ := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	n := int(min(max(value, -largestCount), largestCount))
	fraction := value - float64(n)
	if r.options.Period == "" && r.namesProgram() {
		return stamp{}, errNoUnit
	}
	if r.options.Period == "" {
		return countOf(n, fraction)
	}

	day, isDate := compactDate(n)
	from1960, isFrom1960 := r.secondsFrom1960(n)
	switch {
	case isFrom1960:
		return from1960, nil
	case isDate && fraction == 0:
		return stamp{kind: date, value: day}, nil
	case isPair(n) && fraction == 0:
		return r.pair(n/100, n%100)
	case r.isDayNumber(n):
		second := min(math.Round(fraction*secondsInDay), secondsInDay-1)
		return stamp{kind: serial, value: n - r.numberOf1970(), second: int32(second)}, nil
	case n >= firstEpoch && n < endOfEpochs:
		utc := stamp{kind: epoch, value: n / secondsInDay, second: int32(n % secondsInDay), zoned: true}
		return r.inZone(utc), nil
	case n >= firstDayOfR && n < firstSerial:
		return stamp{}, errors.New("which is not a date such as 2024-03-31; " + sayProgram(n))
	case n/1000 >= firstEpoch && n/1000 < endOfEpochs:
		return stamp{}, errors.New("which looks like milliseconds; if Stata wrote it, give --dates stata, " +
			"and if they count from 1970, write them as seconds")
	}
	return stamp{}, errors.New("which is not a date such as 2024-03-31; if the periods are counted, leave out --period")
}

// countOf refuses a number that looks like a date. A whole one among a spreadsheet's days may still
// be a count, which only the rest of the column can tell.
func countOf(n int, fraction float64) (stamp, error) {
	isWhole := fraction == 0
	_, isDate := compactDate(n)
	switch {
	case isWhole && (isDate || isPair(n)), !isWhole && isSerial(n):
		return stamp{}, errors.New("which looks like a date; " + sayUnit)
	case !isWhole:
		return stamp{}, errors.New("which is not a whole number")
	case n < 0:
		return stamp{}, errors.New("but periods count from 1, or from 0")
	}
	return stamp{kind: count, value: n}, nil
}
