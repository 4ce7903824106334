package figure

// This file draws the figures that have a row for each policy: dots on a logarithmic scale, and bars of shares.

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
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

// Split is how one policy shares out a whole: a percentage for each part. They may add up to less than 100.
type Split struct {
	Name     string
	Style    Style
	Percents []float64
}

// Shares draws a bar for each policy, with a piece for each part, over a legend of the parts.
func Shares(labels Labels, parts []string, splits []Split) Figure {
	const (
		frameHeight, rowHeight = 62, 18
		halfBar                = 0.4 // half of a bar's height, as a share of its row's
		leastNumbered          = 10  // the least percentage whose piece has room for its number
	)
	p := newPlot(labels, labelSize)
	var names plot.ConstantTicks
	numbers := &plotter.Labels{}
	for row, split := range splits {
		y := float64(-row)
		names = append(names, plot.Tick{Value: y, Label: shorten(split.Name, textSize, standardWidth/3)})
		left := 0.0
		for part, percent := range split.Percents {
			right := left + percent
			outline := rectangle(left, right, y-halfBar, y+halfBar)
			p.Add(&plotter.Polygon{XYs: []plotter.XYs{outline}, Color: split.Style.in(partColour(part))})
			if percent >= leastNumbered {
				centre := plotter.XY{X: (left + right) / 2, Y: y}
				addNumber(numbers, centre, fmt.Sprintf("%.0f", percent), split.Style.in(color.Black))
			}
			left = right
		}
	}
	p.Add(withoutMargins(numbers))
	p.X.Min, p.X.Max = 0, 100
	p.Y.Min, p.Y.Max = 0.5-float64(len(splits)), 0.5
	p.Y.Tick.Marker = names

	var entries []legendEntry
	for part, name := range parts {
		entries = append(entries, legendEntry{name: name, sample: draw.LineStyle{Color: partColour(part), Width: 8}})
	}
	return withLegendEntries(p, vg.Length(frameHeight+rowHeight*len(splits)), entries)
}

// partColours are Paul Tol's light set. They take black text, and are not mistaken for a policy's.
var partColours = [...]uint32{
	0x77aadd, 0xee8866, 0xeedd88, 0xffaabb, 0x99ddff, 0x44bb99, 0xbbcc33, 0xaaaa00, 0xdddddd,
}

func partColour(part int) color.Color { return opaque(partColours[part%len(partColours)]) }
