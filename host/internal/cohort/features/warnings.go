package features

import (
	"math"

	"cobrah/host/internal/cohort/column"
	"cobrah/host/internal/cohort/history"
)

// warnOfOutliers takes how often each value occurs. Policies standardise a column,
// so beside one wild number all the others look alike.
func warnOfOutliers(log *history.Log, c *feature, counts []int) {
	if c.hasLevels() {
		return
	}
	byNumber := map[float64]int{}
	valueOf := map[float64]int{}
	for value, count := range counts {
		if history.Value(value) != history.Blank && count > 0 {
			byNumber[c.numbers[value]] = count
			valueOf[c.numbers[value]] = value
		}
	}

	for _, outlier := range column.FindOutliers(byNumber) {
		value := valueOf[outlier.Number]
		log.Warnf(c.Places[value], "%s is %s, where the usual values are from %s to %s. It is read as it stands, "+
			"which can hide the differences between those. If it is a slip, mend it, and if it means no answer, give %s",
			c.Name, c.Texts[value], c.Texts[valueOf[outlier.Least]], c.Texts[valueOf[outlier.Greatest]],
			column.Meaning(c.Name, c.Texts[value], "NA"))
	}
}

// warnOfKind warns where the kind was guessed, and the way in which people share values speaks against the guess.
func warnOfKind(log *history.Log, c *feature, counts []int) {
	explicit := func(kind history.ColumnKind) string { return column.Explicit(c.Name, kind) }
	switch {
	case c.KindGiven:
	case c.pooled > 0:
		log.Warnf(c.Places[history.Blank+1], "%s is taken for a %s with %d values, such as %.40q, of which the rarest %d "+
			"count as one. If that is right, give %s. If not, name its kind in that way: number, date, category or set",
			c.Name, c.Kind, mostLevels-1+c.pooled, c.Texts[history.Blank+1], c.pooled, explicit(c.Kind))
	case c.Kind == history.Number && c.timing == fixed && lookLikeCodes(c, counts):
		log.Warnf(c.Places[history.Blank+1], "%s has numbers such as %s that many people share, which may be codes, "+
			"and are taken for a scale. Give %s or %s",
			c.Name, c.Texts[history.Blank+1], explicit(history.Category), explicit(history.Number))
	}
}

// Postcodes and the like have four digits or more, and each is shared by several people. Years and prices
// are too, but years lie in a known range, and prices are round or just below a round number.
const (
	smallestCode        = 1000
	peoplePerCode       = 4
	fewestCodes         = 3 // any two values make as good a scale as a category
	firstYear, lastYear = 1900, 2100
)

// lookLikeCodes takes how many people have each value.
func lookLikeCodes(c *feature, counts []int) bool {
	var people, distinct int
	allYears, allPrices := true, true
	for value, count := range counts {
		if history.Value(value) == history.Blank || count == 0 {
			continue
		}
		number := c.numbers[value]
		if number < smallestCode || !c.isWhole(value) {
			return false
		}
		people += count
		distinct++
		allYears = allYears && number >= firstYear && number <= lastYear
		allPrices = allPrices && (math.Mod(number, 50) == 0 || math.Mod(number, 100) == 99)
	}
	return distinct >= fewestCodes && people >= peoplePerCode*distinct && !allYears && !allPrices
}
