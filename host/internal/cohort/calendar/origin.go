package calendar

import (
	"fmt"
	"slices"
	"time"
)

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
	s = stamp{kind: epoch, value: n/secondsInDay - stataOf1970, second: int32(n % secondsInDay)}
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
	case first.kind == serial && first.value+excelOf1970 < excelOf1995:
		doubt = fmt.Errorf("which is read as Excel's %s; %s. If it is Excel's, give --dates excel",
			isoDate(first.value), sayProgram(first.value+c.numberOf1970()))
	case first.kind == count && first.value >= firstDayOfR:
		doubt = fmt.Errorf("which is read as a count; %s, with --period", sayProgram(first.value))
	case first.kind == epoch && first.value > nextYear:
		doubt = fmt.Errorf("which is read as seconds from 1970, and so as %s; if SAS wrote it (%s), give --dates sas",
			isoDate(first.value), isoDate(first.value-stataOf1970))
	default:
		return
	}
	c.Warnings = append(c.Warnings, column.blame(i, doubt).Error())
}
