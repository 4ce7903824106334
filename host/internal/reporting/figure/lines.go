package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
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

// plotLines puts all the bands under all the lines, and the first line on top.
func plotLines(labels Labels, lines []Line) *plot.Plot {
	const behindOpacity, behindWidth = 110, 0.4
	p := newPlot(labels, labelSize)
	var strokes []plot.Plotter
	for _, line := range lines {
		if line.Behind != nil {
			thin := draw.LineStyle{Color: line.Style.faint(behindOpacity), Width: behindWidth}
			p.Add(&plotter.Line{XYs: means(line.Behind), LineStyle: thin})
		}
		if outline := band(line.Points); outline != nil {
			p.Add(&plotter.Polygon{XYs: []plotter.XYs{outline}, Color: line.Style.faint(bandOpacity(len(lines)))})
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

// withLegend sets the lines' names under a plot, in as many columns as fit.
func withLegend(p *plot.Plot, lines []Line) Figure {
	const (
		plotHeight  = 230
		gap         = 6 // between the plot and the legend
		rowHeight   = 14
		mostColumns = 3
		sampleWidth = 28 // of the piece of line before a name
		keyWidth    = 42 // that piece and the space around it
		nameWidth   = standardWidth - 60
	)
	var widest vg.Length
	for _, line := range lines {
		widest = max(widest, lettering(textSize).Width(line.Name))
	}
	fitting := int(innerWidth / (widest + keyWidth))
	columns := max(1, min(mostColumns, fitting))
	rows := divideRoundingUp(len(lines), columns)
	legendHeight := vg.Length(rows)*rowHeight + gap

	drawBoth := func(c draw.Canvas) {
		p.Draw(draw.Crop(c, 0, 0, legendHeight, 0))
		tiles := draw.Tiles{Rows: rows, Cols: columns, PadLeft: 10, PadTop: c.Size().Y - legendHeight + gap}
		for i, line := range lines {
			entry := plot.NewLegend()
			entry.Left = true
			entry.TextStyle.Font = lettering(textSize).Font
			entry.ThumbnailWidth = sampleWidth
			entry.Add(shorten(line.Name, textSize, nameWidth), &plotter.Line{LineStyle: line.Style.line()})
			entry.Draw(tiles.At(c, i%columns, i/columns))
		}
	}
	return Figure{width: standardWidth, height: plotHeight + legendHeight, draw: drawBoth}
}
