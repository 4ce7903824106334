package calendar

import (
	"errors"
	"slices"
)

// yearFirstShrinks is how many times shorter a log must be with the year first for that order to be doubted.
// 25-01-06 and 25-01-13 are likelier a week apart than seven years. It is empirical.
const yearFirstShrinks = 10

// reading is a column as one order of day, month and year gives it.
type reading struct {
	stamps       []stamp // up to the first text that does not fit
	err          error   // about that text
	orderMatters bool
}

func (c *Calendar) readIn(column Column, order string) reading {
	r := newReader(c, order)
	stamps := make([]stamp, 0, len(column.Texts))
	for i, text := range column.Texts {
		s, err := r.stamp(text)
		if err != nil {
			return reading{stamps: stamps, err: column.blame(i, err), orderMatters: r.orderMatters}
		}
		stamps = append(stamps, s)
	}
	return reading{stamps: stamps, orderMatters: r.orderMatters}
}

// dateOrder is the order to read and write dates in. Until the log has shown one, any gives the same dates.
func (c *Calendar) dateOrder() string {
	if c.order == "" {
		return "dmy"
	}
	return c.order
}

// stamps reads a column, in the one order of day and month that fits all of it.
func (c *Calendar) stamps(column Column) ([]stamp, error) {
	best := c.readIn(column, c.dateOrder())
	if c.order != "" || !best.orderMatters {
		return best.stamps, best.err
	}

	dayFirst := best
	monthFirst := c.readIn(column, "mdy")
	switch {
	case dayFirst.err == nil && monthFirst.err == nil:
		for i := range dayFirst.stamps {
			if dayFirst.stamps[i] != monthFirst.stamps[i] {
				return nil, column.blame(i, errors.New("which could have the day or the month first; "+
					"say which with --dates dmy or --dates mdy"))
			}
		}
	case len(monthFirst.stamps) >= len(dayFirst.stamps):
		best = monthFirst
		c.order = "mdy"
	default:
		c.order = "dmy"
	}
	if best.err != nil {
		return nil, best.err
	}

	yearFirst := c.readIn(column, "ymd")
	if yearFirst.err == nil && daysSpanned(yearFirst.stamps) < daysSpanned(best.stamps)/yearFirstShrinks {
		return nil, column.blame(0, errors.New("which could have the year first; "+
			"say which with --dates ymd, dmy or mdy"))
	}
	return best.stamps, nil
}

func daysSpanned(stamps []stamp) int {
	return slices.MaxFunc(stamps, byTime).value - slices.MinFunc(stamps, byTime).value
}
