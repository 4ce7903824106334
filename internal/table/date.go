package table

import (
	"regexp"
	"strings"
	"time"
)

// The ways to write a date. Slashes, dots and spaces become dashes first.
var (
	plainDates = []string{"2006-1-2", "20060102", "2-Jan-2006", "2-January-2006", "2-Jan-06", "2Jan2006", "Jan-2-2006", "January-2-2006"}
	orders     = map[string][]string{"dmy": {"2-1-2006", "2-1-06"}, "mdy": {"1-2-2006", "1-2-06"}}
	timeOfDay  = regexp.MustCompile(`(?i)[T ,]+\d{1,2}:\d\d.*$`)
)

func parseDate(text string, layouts []string) (day int, ok bool) {
	text = strings.Join(strings.FieldsFunc(timeOfDay.ReplaceAllString(text, ""), func(r rune) bool {
		return strings.ContainsRune("/.-, ", r)
	}), "-")
	for _, layout := range layouts {
		if date, err := time.Parse(layout, text); err == nil {
			return int(date.Unix() / (24 * 60 * 60)), true
		}
	}
	return 0, false
}

// IsDate reports whether a cell can be read as a date.
func (t *Table) IsDate(row, column int) bool {
	for _, layouts := range [][]string{plainDates, orders["dmy"], orders["mdy"]} {
		if _, ok := parseDate(t.Text(row, column), layouts); ok {
			return true
		}
	}
	return false
}

// Days returns a column of dates as days since 1970. order is "dmy" or "mdy" for
// dates such as 01/02/2024; if it is empty, the column must fit only one.
func (t *Table) Days(column int, order string) ([]int, error) {
	if order != "" {
		return t.days(column, order)
	}
	dayFirst, dayFirstErr := t.days(column, "dmy")
	monthFirst, monthFirstErr := t.days(column, "mdy")
	switch {
	case dayFirstErr != nil && len(dayFirst) > len(monthFirst):
		return nil, dayFirstErr
	case dayFirstErr != nil:
		return monthFirst, monthFirstErr
	case monthFirstErr != nil:
		return dayFirst, nil
	}
	for row := range dayFirst {
		if dayFirst[row] != monthFirst[row] {
			return nil, t.At(row).Errorf("%s is %q, which could have the day or the month first; say which with --dates dmy or --dates mdy",
				t.names[column], t.Text(row, column))
		}
	}
	return dayFirst, nil
}

// days returns the dates up to the first that does not fit.
func (t *Table) days(column int, order string) ([]int, error) {
	days, known := make([]int, 0, t.Len()), map[string]int{}
	for row := range t.Len() {
		text := t.Text(row, column)
		day, ok := known[text]
		if !ok {
			if day, ok = parseDate(text, plainDates); !ok {
				day, ok = parseDate(text, orders[order])
			}
			known[text] = day
		}
		if !ok && t.IsDate(row, column) {
			return days, t.At(row).Errorf("%s is %q, which does not fit the order %s of the other dates", t.names[column], text, order)
		} else if !ok {
			return days, t.At(row).Errorf("%s is %.40q, which is not a date such as 2024-03-31", t.names[column], text)
		}
		days = append(days, day)
	}
	return days, nil
}
