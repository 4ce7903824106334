package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"
)

// Effects draws each policy's effect against the size of its lists, over the levels of lists of everyone,
// which have one point each. Points are in order of size, and those with no effect to show are left out.
func Effects(labels Labels, policies, everyone []Line) Figure {
	end := sizeAxisEnd(policies)
	lines := withEffects(policies)
	marked := len(lines)
	for _, level := range withEffects(everyone) {
		at := level.Points[0]
		level.Points = []Point{{X: 0, Y: at.Y, HalfWidth: at.HalfWidth}, {X: end, Y: at.Y, HalfWidth: at.HalfWidth}}
		lines = append(lines, level)
	}

	p := newPlot(labels, labelSize)
	for _, line := range lines {
		for _, points := range runsWithIntervals(line.Points) {
			p.Add(&plotter.Polygon{XYs: []plotter.XYs{band(points)}, Color: line.Style.faint(bandOpacity(len(lines)))})
		}
	}
	noEffect := plotter.XYs{{X: 0}, {X: end}}
	p.Add(&plotter.Line{XYs: noEffect, LineStyle: draw.LineStyle{Color: color.Black, Width: 0.5}})
	for i, line := range slices.Backward(lines) {
		p.Add(&plotter.Line{XYs: means(line.Points), LineStyle: line.Style.line()})
		if i < marked {
			p.Add(marks(line)...)
		}
	}

	headroom := (p.Y.Max - p.Y.Min) / 30
	p.Y.Max += headroom
	if p.Y.Min < 0 {
		p.Y.Min -= headroom
	}
	p.X.Tick.Marker = roundTicks{whole: true}
	return withLegend(p, lines)
}

func sizeAxisEnd(lines []Line) float64 {
	const roomPastLargest = 1.05
	largest := 1.0
	for _, line := range lines {
		for _, point := range line.Points {
			largest = max(largest, point.X)
		}
	}
	return roomPastLargest * largest
}

// withEffects drops the points that have no effect, and the lines that then have no points.
func withEffects(lines []Line) (kept []Line) {
	for _, line := range lines {
		line.Points = slices.DeleteFunc(slices.Clone(line.Points), func(p Point) bool { return math.IsNaN(p.Y) })
		if len(line.Points) > 0 {
			kept = append(kept, line)
		}
	}
	return kept
}

// runsWithIntervals cuts a line at each point that has no interval, so that no band seems to give it one.
func runsWithIntervals(points []Point) (runs [][]Point) {
	start := 0
	for end := range len(points) + 1 {
		if end < len(points) && !math.IsNaN(points[end].HalfWidth) {
			continue
		}
		if end > start {
			runs = append(runs, points[start:end])
		}
		start = end + 1
	}
	return runs
}

// marks draws each point's interval as a bar too, as a band needs two points, and overlapping ones hide their edges.
// A point with no interval is a cross, so that it is not taken for a sure one.
func marks(line Line) (all []plot.Plotter) {
	const opacity, width = 150, 0.8
	thin := draw.LineStyle{Color: line.Style.faint(opacity), Width: width}
	for _, p := range line.Points {
		glyph := line.Style.dot()
		if math.IsNaN(p.HalfWidth) {
			glyph.Shape = draw.CrossGlyph{}
			glyph.Radius *= 2
		} else {
			ends := plotter.XYs{{X: p.X, Y: p.Y - p.HalfWidth}, {X: p.X, Y: p.Y + p.HalfWidth}}
			all = append(all, &plotter.Line{XYs: ends, LineStyle: thin})
		}
		all = append(all, &plotter.Scatter{XYs: plotter.XYs{{X: p.X, Y: p.Y}}, GlyphStyle: glyph})
	}
	return all
}
