package armsfile

import (
	"math"
	"slices"
)

// Typical returns an arm for someone of whom nothing is known. Its dynamics are those of the
// arm nearest to the median of all, as the medians together need not make a sensible arm.
// Its hidden values are the medians, and its boxes hold everyone's.
func Typical(arms []Row) Row {
	var median Row
	column := make([]float64, len(arms))
	for j, field := range median.fields() {
		for i := range arms {
			column[i] = *arms[i].fields()[j]
		}
		slices.Sort(column)
		if box := j - len(dynamics) - len(hidden); box >= 0 {
			*field = column[box%2*(len(column)-1)]
		} else {
			*field = column[(len(column)-1)/2]
		}
	}
	typical, least := median, math.Inf(1)
	for i := range arms {
		a, distance := &arms[i], 0.0
		for j := range dynamics {
			distance += math.Abs(*a.fields()[j] - *median.fields()[j])
		}
		if distance < least {
			least, typical.D1, typical.D2, typical.Q1, typical.Q2, typical.K1, typical.K2 = distance, a.D1, a.D2, a.Q1, a.Q2, a.K1, a.K2
		}
	}
	return typical
}
