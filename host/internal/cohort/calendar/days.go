package calendar

import "time"

const (
	secondsInHour = 60 * 60
	secondsInDay  = 24 * secondsInHour

	firstMonday = 4 // 5 January 1970
	// thursday is how far into an ISO week the day is that decides its year.
	thursday = 3
)

func dateOf(day int) time.Time { return time.Unix(int64(day)*secondsInDay, 0).UTC() }

func dayOf(t time.Time) int { return floorDiv(int(t.Unix()), secondsInDay) }

// civilDay returns a date as a day, if there is such a date.
func civilDay(year, month, day int) (int, bool) {
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	exists := t.Year() == year && int(t.Month()) == month && t.Day() == day
	return dayOf(t), exists && year >= 0 && year <= 9999
}

// startOfWeek returns the first day of a day's week. Weeks start on a weekday, counted from 0 for Monday.
func startOfWeek(day, weekday int) int {
	someStart := firstMonday + weekday
	return someStart + 7*floorDiv(day-someStart, 7)
}

// floorDiv is a/b rounded down, for a positive b.
func floorDiv(a, b int) int {
	quotient := a / b
	if a%b < 0 {
		quotient--
	}
	return quotient
}
