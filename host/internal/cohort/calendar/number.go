package calendar

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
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
		return stamp{form: date, value: day}, nil
	case isPair(n) && fraction == 0:
		return r.pair(n/100, n%100)
	case r.isDayNumber(n):
		second := min(math.Round(fraction*secondsInDay), secondsInDay-1)
		return stamp{form: serial, value: n - r.numberOf1970(), second: int32(second)}, nil
	case n >= firstEpoch && n < endOfEpochs:
		utc := stamp{form: epoch, value: n / secondsInDay, second: int32(n % secondsInDay), zoned: true}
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
	return stamp{form: count, value: n}, nil
}

// Programs are those whose numbers for days can be read. They are values of Options.Dates, as Orders are.
var Programs = []string{"excel", "r", "stata", "sas"}

// The number that each program has for 1 January 1970, which is R's day 0. Stata and SAS count from 1960.
const (
	excelOf1970     = 25569
	stataOf1970     = 3653
	excel1904Of1970 = 24107 // in a workbook that counts from 1904, as Excel for the Mac once did
)

func (c *Calendar) namesProgram() bool { return slices.Contains(Programs, c.options.Dates) }

// numberOf1970 returns that of the program that the user has named, or else Excel's.
func (c *Calendar) numberOf1970() int {
	switch c.options.Dates {
	case "r":
		return 0
	case "stata", "sas":
		return stataOf1970
	}
	if c.from1904 {
		return excel1904Of1970
	}
	return excelOf1970
}

// isDayNumber reports whether a number is a day. Without a program's name, only a spreadsheet's recent days are.
func (c *Calendar) isDayNumber(n int) bool {
	return isSerial(n) || c.namesProgram() && n >= 0 && n <= lastSerial
}

// secondsFrom1960 reads a time as SAS stores it, in seconds, or as Stata does, in milliseconds.
// Neither has a zone.
func (c *Calendar) secondsFrom1960(n int) (s stamp, ok bool) {
	switch c.options.Dates {
	case "stata":
		n /= 1000
	case "sas":
	default:
		return stamp{}, false
	}
	s = stamp{form: epoch, value: n/secondsInDay - stataOf1970, second: int32(n % secondsInDay)}
	return s, n >= firstEpoch && n < endOfEpochs
}

const (
	// Excel's days before 1995 are likelier those of R or Stata, whose own reach that number only after 2050.
	excelOf1995 = 34700
	// firstDayOfR is its 1 January 2000. A count that starts there or later is likelier a day.
	firstDayOfR = 10957
)

// sayProgram is the remedy for numbers that may be days of R, Stata or SAS.
func sayProgram(n int) string {
	return fmt.Sprintf("if it is a day as R counts them (%s), give --dates r, "+
		"and if as Stata or SAS do (%s), --dates stata or --dates sas", isoDate(n), isoDate(n-stataOf1970))
}

func isoDate(day int) string { return dateOf(day).Format(time.DateOnly) }

// checkOrigin warns of a log whose first time is a number that seems to count from another day than it is taken to.
func (c *Calendar) checkOrigin(column Column, i int, first stamp) {
	if c.namesProgram() {
		return
	}
	var doubt error
	switch nextYear := dayOf(time.Now().AddDate(1, 0, 0)); {
	case first.form == serial && first.value+excelOf1970 < excelOf1995:
		doubt = fmt.Errorf("which is read as Excel's %s; %s. If it is Excel's, give --dates excel",
			isoDate(first.value), sayProgram(first.value+c.numberOf1970()))
	case first.form == count && first.value >= firstDayOfR:
		doubt = fmt.Errorf("which is read as a count; %s, with --period", sayProgram(first.value))
	case first.form == epoch && first.value > nextYear:
		doubt = fmt.Errorf("which is read as seconds from 1970, and so as %s; if SAS wrote it (%s), give --dates sas",
			isoDate(first.value), isoDate(first.value-stataOf1970))
	default:
		return
	}
	c.Warnings = append(c.Warnings, column.blame(i, doubt).Error())
}
