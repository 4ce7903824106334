package armsfile

import (
	"math"
	"slices"
	"strings"
)

// ModelKind is the protocol's name for the model that an arms file describes.
const ModelKind = "rogue"

// Model is arms as a policy is told of them.
type Model struct {
	Arms      []Row
	Steepness float64
}

// Kind returns [ModelKind].
func (Model) Kind() string { return ModelKind }

// Knowledge is [Known] for the arms with the given numbers. A negative number stands for the [Typical] arm.
func (m Model) Knowledge(numbers []int) map[string][]float64 {
	var typical Row
	if len(numbers) > 0 && slices.Min(numbers) < 0 {
		typical = Typical(m.Arms)
	}
	arms := make([]Row, len(numbers))
	for i, number := range numbers {
		if number < 0 {
			arms[i] = typical
		} else {
			arms[i] = m.Arms[number]
		}
	}
	return Known(arms, m.Steepness)
}

// Known returns what a policy may be told of the arms: the parameters of the protocol's model [ModelKind].
func Known(arms []Row, steepness float64) map[string][]float64 {
	columns := map[string][]float64{"steepness": slices.Repeat([]float64{steepness}, len(arms))}
	for field, name := range numbers {
		if !slices.Contains(hidden, name) {
			columns[name] = columnOf(arms, field)
		}
	}
	return columns
}

// columnOf returns each arm's value of one of the [Row.fields].
func columnOf(arms []Row, field int) []float64 {
	column := make([]float64, len(arms))
	for i := range arms {
		column[i] = *arms[i].fields()[field]
	}
	return column
}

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
