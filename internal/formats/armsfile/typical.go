package armsfile

import (
	"math"
	"slices"
	"strings"
)

// Typical returns an arm for someone of whom nothing is known. Its dynamics are those of the
// arm nearest to the median of all, as the medians together need not make a sensible arm.
// Its hidden values are the medians, and its boxes hold everyone's.
func Typical(arms []Row) Row {
	var typical Row
	for field, value := range typical.fields() {
		column := columnOf(arms, field)
		slices.Sort(column)
		switch name := numbers[field]; {
		case strings.HasSuffix(name, "_min"):
			*value = column[0]
		case strings.HasSuffix(name, "_max"):
			*value = column[len(column)-1]
		default:
			*value = column[(len(column)-1)/2]
		}
	}

	nearest := nearestDynamics(arms, &typical)
	for field := range dynamics {
		*typical.fields()[field] = *nearest.fields()[field]
	}
	return typical
}

// nearestDynamics returns the first arm whose dynamics have the least sum of absolute differences from the target's.
func nearestDynamics(arms []Row, target *Row) *Row {
	nearest, least := target, math.Inf(1)
	for i := range arms {
		distance := 0.0
		for field := range dynamics {
			distance += math.Abs(*arms[i].fields()[field] - *target.fields()[field])
		}
		if distance < least {
			nearest, least = &arms[i], distance
		}
	}
	return nearest
}
