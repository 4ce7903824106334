package figure

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
)

// Dot is one policy's positive value.
type Dot struct {
	Name  string
	Style Style
	Value float64
}

// Dots draws each value in a row of its own, on a logarithmic scale.
func Dots(labels Labels, dots []Dot) Figure {
	const frameHeight, rowHeight, radius = 70, 18, 4
	p := newPlot(labels, labelSize)
	var names plot.ConstantTicks
	for i, dot := range dots {
		y := float64(-i)
		label := fmt.Sprintf("%s: %.4g", shorten(dot.Name, textSize, standardWidth/2), scalar.Round(dot.Value, 1))
		names = append(names, plot.Tick{Value: y, Label: label})

		glyph := dot.Style.dot()
		glyph.Radius = radius
		p.Add(&plotter.Scatter{XYs: plotter.XYs{{X: dot.Value, Y: y}}, GlyphStyle: glyph})
	}
	p.Y.Tick.Marker = names
	p.Y.Min -= 0.5
	p.Y.Max += 0.5

	// The axis runs a little past a power of ten at each end, so that both get their ticks.
	p.X.Scale = plot.LogScale{}
	p.X.Tick.Marker = decades{}
	p.X.Min = 0.99 * math.Pow(10, math.Floor(math.Log10(p.X.Min)))
	p.X.Max = 1.01 * math.Pow(10, math.Ceil(math.Log10(p.X.Max)))
	return Figure{width: standardWidth, height: vg.Length(frameHeight + rowHeight*len(dots)), draw: p.Draw}
}
