package features

import (
	"maps"

	"cobrah/host/internal/cohort/history"
	"cobrah/host/internal/cohort/outlier"
)

// warnOfOutliers takes how often each value occurs. Policies standardise a column,
// so beside one wild number all the others look alike.
func warnOfOutliers(log *history.Log, c *column, counts []int) {
	if c.isCategory() {
		return
	}
	byNumber := map[float64]int{}
	valueOf := map[float64]int{}
	for value, count := range counts {
		if history.Value(value) != history.Blank && count > 0 {
			byNumber[c.numbers[value]] += count
			valueOf[c.numbers[value]] = value
		}
	}

	o, found := outlier.Code(maps.Keys(byNumber))
	if !found {
		o, found = outlier.Stray(byNumber)
	}
	if !found {
		return
	}
	value := valueOf[o.Number]
	log.Warnf(c.Places[value], "%s is %s, where the usual values are from %g to %g. It is read as it stands, "+
		"which can hide the differences between those. If it is a code for no answer or a slip, mend it or leave it blank",
		c.Name, c.Texts[value], o.Least, o.Greatest)
}
