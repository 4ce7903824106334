package figure

import (
	"fmt"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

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
		halfBar                = 0.4 // of a row
		leastNumbered          = 10  // percent, which has room for its number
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

	var keys []key
	for part, name := range parts {
		keys = append(keys, key{name: name, sample: draw.LineStyle{Color: partColour(part), Width: 8}})
	}
	return withKeys(p, vg.Length(frameHeight+rowHeight*len(splits)), keys)
}

// partColours are Paul Tol's light set. They take black text, and are not mistaken for a policy's.
var partColours = []uint32{0x77aadd, 0xee8866, 0xeedd88, 0xffaabb, 0x99ddff, 0x44bb99, 0xbbcc33, 0xaaaa00, 0xdddddd}

func partColour(part int) color.Color { return opaque(partColours[part%len(partColours)]) }
