package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"
)

// Point is a mean and the half-width of its interval, which is NaN if it has none.
type Point struct{ X, Y, Half float64 }

// Line is one policy's curve.
type Line struct {
	Name   string
	Style  Style
	Points []Point
	Behind []Point // drawn faintly, without a band
}

// fewPoints is the most that are marked one by one.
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

// band returns the outline of the intervals: along their tops, and back along their bottoms. It is nil for none.
func band(points []Point) plotter.XYs {
	var upper, lower plotter.XYs
	for _, p := range points {
		if !math.IsNaN(p.Half) {
			upper = append(upper, plotter.XY{X: p.X, Y: p.Y + p.Half})
			lower = append(lower, plotter.XY{X: p.X, Y: p.Y - p.Half})
		}
	}
	slices.Reverse(lower)
	return append(upper, lower...)
}

// bandOpacity, out of 255, is lower the more bands may overlap.
func bandOpacity(bands int) uint8 {
	const least, most, together = 10, 45, 220
	return uint8(max(least, min(most, together/bands)))
}
