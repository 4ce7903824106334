package figure

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

const (
	// mostNamedValues is how many values can each have a tick.
	mostNamedValues = 9
	// leastGap is the share of the axis below which two values' labels crowd each other.
	leastGap = 1.0 / 12
	// axisWidth is about that of a plot's horizontal axis.
	axisWidth = standardWidth - 60
)

// Sweep draws lines against the values of an option. A point's X is the index of its value, and is changed to its
// place on the axis.
func Sweep(labels Labels, values []string, lines []Line) Figure {
	axis := chooseAxis(values)
	for _, line := range lines {
		for i, point := range line.Points {
			line.Points[i].X = axis.places[int(point.X)]
		}
		slices.SortFunc(line.Points, func(a, b Point) int { return cmp.Compare(a.X, b.X) })
	}

	labels.X += axis.note
	p := plotLines(labels, lines)
	p.X.Scale = axis.scale
	p.X.Tick.Marker = axis.ticks
	p.X.Min = slices.Min(axis.places)
	p.X.Max = slices.Max(axis.places)
	return withLegend(p, lines)
}

// sweepAxis is where an option's values stand.
type sweepAxis struct {
	places []float64 // for each value
	scale  plot.Normalizer
	ticks  plot.Ticker
	note   string // follows the axis's name
}

// chooseAxis puts numbers on a plain scale, or a logarithmic one if that spreads them better.
// Words, and a few numbers that would crowd on both, are evenly spaced.
func chooseAxis(values []string) sweepAxis {
	var numbers, logarithms, indices []float64
	for i, text := range values {
		number, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsInf(number, 0) {
			number = math.NaN()
		}
		numbers = append(numbers, number)
		logarithms = append(logarithms, math.Log(number))
		indices = append(indices, float64(i))
	}
	plainGap := smallestGap(numbers)
	logGap := smallestGap(logarithms)
	bestGap := max(plainGap, logGap)
	few := len(values) <= mostNamedValues

	axis := sweepAxis{places: numbers, scale: plot.LinearScale{}, ticks: roundTicks{}}
	switch {
	case bestGap == 0:
		axis.places = indices
	case bestGap < leastGap && few:
		axis.places = ranks(numbers)
		axis.note = " (evenly spaced)"
	case logGap > plainGap:
		axis.scale = plot.LogScale{}
		axis.ticks = decades{}
		axis.note = " (log scale)"
	}
	if few {
		axis.ticks = tickEach(values, axis.places)
	} else if bestGap == 0 {
		axis.ticks = tickSome(values, 0, axisWidth/mostNamedCells)
	}
	return axis
}

func tickEach(values []string, places []float64) plot.ConstantTicks {
	room := axisWidth / vg.Length(len(values))
	var ticks plot.ConstantTicks
	for i, text := range values {
		ticks = append(ticks, plot.Tick{Value: places[i], Label: shorten(text, textSize, room)})
	}
	return ticks
}

// ranks gives the smallest number 0, the next 1, and so on.
func ranks(numbers []float64) []float64 {
	sorted := slices.Sorted(slices.Values(numbers))
	var places []float64
	for _, number := range numbers {
		places = append(places, float64(slices.Index(sorted, number)))
	}
	return places
}

// smallestGap is the least distance between two places, as a share of their range. It is 0 unless all are finite.
func smallestGap(places []float64) float64 {
	sorted := slices.Sorted(slices.Values(places))
	span := sorted[len(sorted)-1] - sorted[0]
	least := 1.0
	for i := 1; i < len(sorted); i++ {
		least = min(least, (sorted[i]-sorted[i-1])/span)
	}
	if math.IsNaN(least) {
		return 0
	}
	return least
}
