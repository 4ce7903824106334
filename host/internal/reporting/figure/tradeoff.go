package figure

// This file draws means with their intervals as dots with bars: two measures against each other, and groups in rows.

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Estimate is a mean and the half-width of its interval, which is NaN if there is no interval.
type Estimate struct{ Mean, HalfWidth float64 }

// Pair is one policy's estimates of two measures.
type Pair struct {
	X, Y        Estimate
	Label       string // stands beside its dot, if there is room
	Undominated bool
}

// Path is one policy's pair, or the pairs of a sweep in the order in which they are joined.
type Path struct {
	Name  string
	Style Style
	Pairs []Pair
}

// TradeOff draws each pair as a dot with a bar for each interval, joins the dots of a path, and puts a ring around the
// undominated. Policies that lie on the same spot differ in the shapes of their dots.
func TradeOff(labels Labels, paths []Path) Figure {
	p := newPlot(labels, labelSize)
	var entries []legendEntry
	var layers [][]plot.Plotter
	var names pointLabels
	muted := 0
	for i, path := range paths {
		glyph := path.Style.shape(i)
		var dots, rings plotter.XYs
		var layer []plot.Plotter
		for _, pair := range path.Pairs {
			at := plotter.XY{X: pair.X.Mean, Y: pair.Y.Mean}
			dots = append(dots, at)
			if pair.Undominated {
				rings = append(rings, at)
			}
			if !path.Style.muted {
				layer = append(layer, bars(pair, path.Style)...)
				names = append(names, pointLabel{at: at, text: pair.Label, colour: path.Style.colour})
			}
		}
		entry := legendEntry{name: path.Name, glyph: glyph}
		if len(dots) > 1 {
			entry.sample = path.Style.line()
			layer = append(layer, &plotter.Line{XYs: dots, LineStyle: entry.sample})
		}
		layer = append(layer, &plotter.Scatter{XYs: dots, GlyphStyle: glyph})
		if rings != nil {
			layer = append(layer, &plotter.Scatter{XYs: rings, GlyphStyle: ring(path.Style.in(color.Black))})
		}
		layers = append(layers, layer)
		if path.Style.muted {
			muted++
		} else {
			entries = append(entries, entry)
		}
	}
	for _, layer := range slices.Backward(layers) { // the first path lies on top
		p.Add(layer...)
	}
	p.Add(names)
	addHeadroom(&p.X)
	addHeadroom(&p.Y)

	if muted > 0 {
		entries = append(entries, legendEntry{name: moreLines(muted), glyph: Reference().Muted().dot()})
	}
	entries = append(entries, legendEntry{name: "undominated", glyph: ring(color.Black)})
	return withLegendEntries(p, plotHeight, entries)
}

func ring(colour color.Color) draw.GlyphStyle {
	return draw.GlyphStyle{Color: colour, Radius: 6.5, Shape: draw.RingGlyph{}}
}

// bars draws a pair's two intervals, or those of them that it has.
func bars(pair Pair, style Style) (all []plot.Plotter) {
	thin := draw.LineStyle{Color: style.colour, Width: 0.8}
	x, y := pair.X.Mean, pair.Y.Mean
	if half := pair.X.HalfWidth; half > 0 {
		all = append(all, &plotter.Line{XYs: plotter.XYs{{X: x - half, Y: y}, {X: x + half, Y: y}}, LineStyle: thin})
	}
	if half := pair.Y.HalfWidth; half > 0 {
		all = append(all, &plotter.Line{XYs: plotter.XYs{{X: x, Y: y - half}, {X: x, Y: y + half}}, LineStyle: thin})
	}
	return all
}

// addHeadroom widens an axis, so that no dot lies on the plot's edge. An axis on which all values are equal, but for
// rounding, gets a range around them.
func addHeadroom(axis *plot.Axis) {
	const share, rounding = 0.06, 1e-9
	span := axis.Max - axis.Min
	if span <= rounding*math.Abs(axis.Max) {
		span = max(1, math.Abs(axis.Max))
	}
	axis.Min -= share * span
	axis.Max += share * span
}

// pointLabels writes a text beside each of some dots, on the first side on which it covers no dot and no earlier text.
// It leaves out a text that has no such side.
type pointLabels []pointLabel

type pointLabel struct {
	at     plotter.XY
	text   string
	colour color.Color
}

// Plot implements plot.Plotter.
func (labels pointLabels) Plot(c draw.Canvas, p *plot.Plot) {
	const clearance = 7 // around a dot's centre, which clears its ring
	toX, toY := p.Transforms(&c)
	var taken []vg.Rectangle
	for _, label := range labels {
		centre := vg.Point{X: toX(label.at.X), Y: toY(label.at.Y)}
		corner := vg.Point{X: clearance, Y: clearance}
		taken = append(taken, vg.Rectangle{Min: centre.Sub(corner), Max: centre.Add(corner)})
	}

	for i, label := range labels {
		if label.text == "" {
			continue
		}
		style := lettering(smallSize)
		style.Color = label.colour
		text := shorten(label.text, smallSize, standardWidth/4)
		size := vg.Point{X: style.Width(text), Y: style.Height(text)}
		dot := taken[i]
		middle := dot.Min.Add(dot.Max).Sub(size).Scale(0.5) // where a text that is centred on the dot starts
		for _, start := range []vg.Point{
			{X: dot.Max.X + 1, Y: dot.Max.Y - size.Y/2}, // above and to the right
			{X: middle.X, Y: dot.Max.Y},
			{X: middle.X, Y: dot.Min.Y - size.Y},
			{X: dot.Min.X - size.X - 1, Y: middle.Y},
		} {
			box := vg.Rectangle{Min: start, Max: start.Add(size)}
			overlaps := func(other vg.Rectangle) bool {
				return box.Min.X < other.Max.X && other.Min.X < box.Max.X && box.Min.Y < other.Max.Y && other.Min.Y < box.Max.Y
			}
			if c.Contains(box.Min) && c.Contains(box.Max) && !slices.ContainsFunc(taken, overlaps) {
				c.FillText(style, start, text)
				taken = append(taken, box)
				break
			}
		}
	}
}

// GroupRow is one policy's estimate for each group. The mean is NaN for a group that it has none for.
type GroupRow struct {
	Name      string
	Style     Style
	Estimates []Estimate
}

// MostGroups is how many groups have a colour of their own.
const MostGroups = len(partColours)

// Groups draws a row for each policy, and in it a dot with a bar for each group, over a legend of the groups.
// A group has the colour that Shares gives to the part of the same place.
func Groups(labels Labels, groups []string, rows []GroupRow) Figure {
	const (
		frameHeight, rowHeight = 62, 22
		spread                 = 0.5 // the share of a row's height over which its dots are spread, so that none is hidden
	)
	p := newPlot(labels, labelSize)
	glyphOf := func(group int, owner Style) draw.GlyphStyle {
		return Style{colour: owner.in(darker(partColour(group)))}.shape(group)
	}
	var names plot.ConstantTicks
	for i, row := range rows {
		names = append(names, plot.Tick{Value: float64(-i), Label: shorten(row.Name, textSize, standardWidth/3)})
		for group, estimate := range row.Estimates {
			if math.IsNaN(estimate.Mean) {
				continue
			}
			y := float64(-i) + spread*(0.5-(float64(group)+0.5)/float64(len(groups)))
			glyph := glyphOf(group, row.Style)
			p.Add(bars(Pair{X: estimate, Y: Estimate{Mean: y}}, Style{colour: inkOf(glyph.Color)})...)
			p.Add(&plotter.Scatter{XYs: plotter.XYs{{X: estimate.Mean, Y: y}}, GlyphStyle: glyph})
		}
	}
	addHeadroom(&p.X)
	p.Y.Min, p.Y.Max = 0.5-float64(len(rows)), 0.5
	p.Y.Tick.Marker = names

	var entries []legendEntry
	for group, name := range groups {
		entries = append(entries, legendEntry{name: name, glyph: glyphOf(group, Style{})})
	}
	return withLegendEntries(p, vg.Length(frameHeight+rowHeight*len(rows)), entries)
}

// darker makes a colour that is light enough to carry text dark enough for a small dot.
func darker(colour color.Color) color.Color {
	own := inkOf(colour)
	for _, channel := range []*uint8{&own.R, &own.G, &own.B} {
		*channel -= *channel / 5
	}
	return own
}
