package figure

// This file draws lines with the bands of their intervals: against rounds or budgets, and against a swept option.

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Point is a mean Y at X, and the half-width of the mean's interval, which is NaN if there is no interval.
type Point struct{ X, Y, HalfWidth float64 }

// Line is one policy's curve.
type Line struct {
	Name   string
	Style  Style
	Points []Point
	Behind []Point // drawn faintly, without a band
	// Owners has, by its X, the policy of each point of a sweep that is one policy's alone.
	Owners map[float64]Style
}

// fewPoints is the most points that a line may have for each to get a dot.
const fewPoints = 25

// Lines draws curves with their bands, over a legend that covers none of them.
func Lines(labels Labels, lines []Line) Figure {
	p := plotLines(labels, lines)
	p.X.Tick.Marker = roundTicks{whole: true}
	if p.X.Min == 1 && p.X.Max > fewPoints { // rounds start at 1, but 0 gets a tick
		p.X.Min = 0
	}
	return withLegend(p, lines)
}

// plotLines puts all the bands under all the lines, and the first line on top. Muted lines lie under the rest.
func plotLines(labels Labels, lines []Line) *plot.Plot {
	const behindOpacity, behindWidth = 110, 0.4
	p := newPlot(labels, labelSize)
	named := slices.DeleteFunc(slices.Clone(lines), func(line Line) bool { return line.Style.muted })
	for _, line := range lines {
		if line.Style.muted {
			p.Add(&plotter.Line{XYs: means(line.Points), LineStyle: line.Style.line()})
		}
	}

	var strokes []plot.Plotter
	for _, line := range named {
		if line.Behind != nil {
			thin := draw.LineStyle{Color: line.Style.faint(behindOpacity), Width: behindWidth}
			p.Add(&plotter.Line{XYs: means(line.Behind), LineStyle: thin})
		}
		if outline := band(line.Points); outline != nil {
			p.Add(&plotter.Polygon{XYs: []plotter.XYs{outline}, Color: line.Style.faint(bandOpacity(len(named)))})
		}
		strokes = append(strokes, &plotter.Line{XYs: means(line.Points), LineStyle: line.Style.line()})
		if len(line.Points) <= fewPoints {
			strokes = append(strokes, &plotter.Scatter{XYs: means(line.Points), GlyphStyle: line.Style.dot()})
		}
	}
	slices.Reverse(strokes)
	p.Add(strokes...)

	headroom := (p.Y.Max - p.Y.Min) / 30
	p.Y.Min -= headroom
	p.Y.Max += headroom
	return p
}

func means(points []Point) plotter.XYs {
	var xys plotter.XYs
	for _, p := range points {
		xys = append(xys, plotter.XY{X: p.X, Y: p.Y})
	}
	return xys
}

// band returns the outline of the points' intervals: along their tops, and back along their bottoms. It is nil if no
// point has an interval.
func band(points []Point) plotter.XYs {
	var upper, lower plotter.XYs
	for _, p := range points {
		if !math.IsNaN(p.HalfWidth) {
			upper = append(upper, plotter.XY{X: p.X, Y: p.Y + p.HalfWidth})
			lower = append(lower, plotter.XY{X: p.X, Y: p.Y - p.HalfWidth})
		}
	}
	slices.Reverse(lower)
	return append(upper, lower...)
}

// bandOpacity returns an opacity out of 255, which is the lower the more bands may overlap.
func bandOpacity(bands int) uint8 {
	const least, most, together = 10, 45, 220
	return uint8(max(least, min(most, together/bands)))
}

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
	var rings []plot.Plotter // these show only on a page, when their policy is picked out
	for _, line := range lines {
		for i, point := range line.Points {
			line.Points[i].X = axis.places[int(point.X)]
			if owner, has := line.Owners[point.X]; has {
				rings = append(rings, &plotter.Scatter{XYs: means(line.Points[i : i+1]), GlyphStyle: ring(owner.faint(0))})
			}
		}
		slices.SortFunc(line.Points, func(a, b Point) int { return cmp.Compare(a.X, b.X) })
	}

	labels.X += axis.note
	p := plotLines(labels, lines)
	p.Add(rings...)
	p.X.Scale = axis.scale
	p.X.Tick.Marker = axis.ticks
	p.X.Min = slices.Min(axis.places)
	p.X.Max = slices.Max(axis.places)
	return withLegend(p, lines)
}

// sweepAxis says where an option's values stand on the horizontal axis.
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

// smallestGap returns the least distance between two places, as a share of their range. It is 0 unless all places are
// finite.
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
