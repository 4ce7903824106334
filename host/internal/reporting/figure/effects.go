package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"
)

// Effects draws each policy's effect against the size of its lists, over the level of a list of everyone.
// Points are in order of size, and those with no effect to show are left out.
func Effects(labels Labels, policies []Line, everyone Point) Figure {
	largest := 1.0
	var lines []Line
	for _, line := range policies {
		for _, point := range line.Points {
			largest = max(largest, point.X)
		}
		line.Points = slices.DeleteFunc(slices.Clone(line.Points), func(p Point) bool { return math.IsNaN(p.Y) })
		if len(line.Points) > 0 {
			lines = append(lines, line)
		}
	}
	const roomPastLargest = 1.05
	end := roomPastLargest * largest

	p := newPlot(labels, labelSize)
	p.Y.Min, p.Y.Max = 0, 0 // so that effects can be compared by their heights
	level := Line{Name: "everyone, with no list", Style: Reference()}
	for _, x := range []float64{0, end} {
		level.Points = append(level.Points, Point{X: x, Y: everyone.Y, Half: everyone.Half})
	}
	all := append(slices.Clone(lines), level)
	for _, line := range all {
		if outline := band(line.Points); outline != nil {
			p.Add(&plotter.Polygon{XYs: []plotter.XYs{outline}, Color: line.Style.faint(bandOpacity(len(all)))})
		}
	}

	p.Add(&plotter.Line{XYs: plotter.XYs{{}, {X: end}}, LineStyle: draw.LineStyle{Color: color.Black, Width: 0.5}})
	p.Add(&plotter.Line{XYs: means(level.Points), LineStyle: level.Style.line()})
	for _, line := range slices.Backward(lines) {
		p.Add(whiskers(line)...)
		p.Add(&plotter.Line{XYs: means(line.Points), LineStyle: line.Style.line()})
		p.Add(&plotter.Scatter{XYs: means(line.Points), GlyphStyle: line.Style.dot()})
	}

	headroom := (p.Y.Max - p.Y.Min) / 30
	p.Y.Max += headroom
	if p.Y.Min < 0 {
		p.Y.Min -= headroom
	}
	p.X.Tick.Marker = roundTicks{whole: true}
	return withLegend(p, all)
}

// whiskers draws each interval as a bar too, as a band needs two points, and overlapping ones hide their edges.
func whiskers(line Line) (bars []plot.Plotter) {
	const opacity, width = 150, 0.8
	thin := draw.LineStyle{Color: line.Style.faint(opacity), Width: width}
	for _, p := range line.Points {
		if !math.IsNaN(p.Half) {
			ends := plotter.XYs{{X: p.X, Y: p.Y - p.Half}, {X: p.X, Y: p.Y + p.Half}}
			bars = append(bars, &plotter.Line{XYs: ends, LineStyle: thin})
		}
	}
	return bars
}
