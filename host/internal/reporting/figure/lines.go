package figure

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats/scalar"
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

func path(points []Point, side float64) (xys plotter.XYs) {
	for _, p := range points {
		if side == 0 {
			xys = append(xys, plotter.XY{X: p.X, Y: p.Y})
		} else if !math.IsNaN(p.Half) {
			xys = append(xys, plotter.XY{X: p.X, Y: p.Y + side*p.Half})
		}
	}
	return xys
}

// Lines draws curves with their bands, over a legend that covers none of them.
func Lines(labels Labels, lines []Line) Figure {
	return linesOn(labels, lines, func(x *plot.Axis) {
		if x.Tick.Marker = (roundTicks{whole: true}); x.Min == 1 && x.Max > fewPoints {
			x.Min = 0
		}
	})
}

func linesOn(labels Labels, lines []Line, finish func(x *plot.Axis)) Figure {
	const plotHeight, rowHeight, size = 230, 14, 10
	p := newPlot(labels, 11)
	var strokes []plot.Plotter
	var widest vg.Length
	for _, line := range lines {
		if line.Behind != nil {
			p.Add(&plotter.Line{XYs: path(line.Behind, 0), LineStyle: draw.LineStyle{Color: line.Style.faint(110), Width: 0.4}})
		}
		if lower := path(line.Points, -1); lower != nil {
			slices.Reverse(lower)
			p.Add(&plotter.Polygon{XYs: []plotter.XYs{append(path(line.Points, 1), lower...)}, Color: line.Style.faint(uint8(max(10, min(45, 220/len(lines)))))})
		}
		strokes = append(strokes, &plotter.Line{XYs: path(line.Points, 0), LineStyle: line.Style.line()})
		if len(line.Points) <= fewPoints {
			strokes = append(strokes, &plotter.Scatter{XYs: path(line.Points, 0), GlyphStyle: dot(line.Style)})
		}
		widest = max(widest, lettering(size).Width(line.Name))
	}
	slices.Reverse(strokes) // the first policy on top
	p.Add(strokes...)
	margin := (p.Y.Max - p.Y.Min) / 30
	p.Y.Min, p.Y.Max = p.Y.Min-margin, p.Y.Max+margin
	finish(&p.X)
	columns := max(1, min(3, int((width-20)/(widest+42))))
	rows := (len(lines) + columns - 1) / columns
	legendHeight := vg.Length(rows)*rowHeight + 6
	return Figure{width, plotHeight + legendHeight, func(c draw.Canvas) {
		p.Draw(draw.Crop(c, 0, 0, legendHeight, 0))
		tiles := draw.Tiles{Rows: rows, Cols: columns, PadLeft: 10, PadTop: c.Size().Y - legendHeight + 6}
		for i, line := range lines {
			legend := plot.NewLegend()
			legend.Left, legend.TextStyle.Font, legend.ThumbnailWidth = true, lettering(size).Font, 28
			legend.Add(shorten(line.Name, size, width-60), &plotter.Line{LineStyle: line.Style.line()})
			legend.Draw(tiles.At(c, i%columns, i/columns))
		}
	}}
}

func dot(s Style) draw.GlyphStyle {
	return draw.GlyphStyle{Color: s.colour, Radius: 2.5, Shape: draw.CircleGlyph{}}
}

// Dots draws the one positive value of each line in a row of its own, on a logarithmic scale.
func Dots(labels Labels, lines []Line) Figure {
	p := newPlot(labels, 11)
	var names plot.ConstantTicks
	for i, line := range lines {
		row, glyph := float64(-i), dot(line.Style)
		glyph.Radius = 4
		names = append(names, plot.Tick{Value: row, Label: fmt.Sprintf("%s: %.4g", shorten(line.Name, 10, width/2), scalar.Round(line.Points[0].Y, 1))})
		p.Add(&plotter.Scatter{XYs: plotter.XYs{{X: line.Points[0].Y, Y: row}}, GlyphStyle: glyph})
	}
	p.Y.Tick.Marker, p.Y.Min, p.Y.Max = names, p.Y.Min-0.5, p.Y.Max+0.5
	p.X.Scale, p.X.Tick.Marker = plot.LogScale{}, decades{}
	p.X.Min, p.X.Max = 0.99*math.Pow(10, math.Floor(math.Log10(p.X.Min))), 1.01*math.Pow(10, math.Ceil(math.Log10(p.X.Max)))
	return Figure{width, vg.Length(70 + 18*len(lines)), p.Draw}
}
