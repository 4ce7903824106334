package figure

// This file draws heat maps, on a grid of shaded cells that the overview and the picture of plays use too.

import (
	"image"
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/palette"
	"gonum.org/v1/plot/palette/brewer"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	// mostNumberedCells is how many columns, and rows, have room for their numbers.
	mostNumberedCells = 10
	// mostNamedCells is how many columns, and rows, get a tick.
	mostNamedCells = 12
	// cellDigits is how many digits of the largest number a cell shows.
	cellDigits = 4
)

// Block is the cells of a heat map that belong to one policy. It is framed when a page picks that policy out.
type Block struct {
	Style Style
	Cells image.Rectangle // X counts columns, and Y rows
}

// HeatMap shades cells[row][column], with the first row at the bottom, over a colour key of the given name. The highest
// cell is framed, and a cell that is NaN is blank. At least one cell must have a value.
func HeatMap(labels Labels, key string, columns, rows []string, cells [][]float64, blocks ...Block) Figure {
	const plotHeight, keyHeight, keyInset, nameRoom = 250, 46, 70, 90
	table := grid{cells: slices.Clone(cells), columnStep: 1, rowStep: 1}
	slices.Reverse(table.cells)
	low, high, highest := table.extremes()

	p := newPlot(labels, labelSize)
	p.Add(table.shade(low, high))
	if len(columns) <= mostNumberedCells && len(rows) <= mostNumberedCells {
		p.Add(table.numbers(numberFormat(low, high), low, high))
	}
	p.Add(frame(image.Rect(0, 0, 1, 1).Add(highest), StyleOf(1).colour))
	for _, block := range blocks {
		p.Add(frame(block.Cells.Sub(image.Pt(0, len(rows)-1)), block.Style.faint(0)))
	}
	namedColumns := vg.Length(min(len(columns), mostNamedCells))
	p.X.Tick.Marker = tickSome(columns, 0, axisWidth/namedColumns)
	p.Y.Tick.Marker = tickSome(rows, 1-len(rows), nameRoom)

	scale := plotKey(key, low, high)
	return Figure{
		width:  standardWidth,
		height: plotHeight + keyHeight,
		draw: func(c draw.Canvas) {
			p.Draw(draw.Crop(c, 0, 0, keyHeight+margin, 0))
			scale.Draw(draw.Crop(c, keyInset, -keyInset, 0, keyHeight-margin-c.Size().Y))
		},
	}
}

// extremes returns a range that holds every cell and is never empty, and the centre of the first highest cell.
func (g grid) extremes() (low, high float64, highest image.Point) {
	low = math.Inf(1)
	high = math.Inf(-1)
	for row, values := range g.cells {
		for column, value := range values {
			if value < low {
				low = value
			}
			if value > high {
				high = value
				highest = image.Pt(column, -row)
			}
		}
	}
	if high-low <= finestStep*math.Abs(high) {
		const share = 0.1
		padding := share * max(1, math.Abs(high))
		return low - padding, high + padding, highest
	}
	return low, high, highest
}

// numberFormat returns the function that writes a cell's value, with the same decimal places for all values in a range.
func numberFormat(low, high float64) func(float64) string {
	largest := max(math.Abs(low), math.Abs(high))
	wholeDigits := 1 + int(math.Floor(math.Log10(max(1, largest))))
	return func(value float64) string { return strconv.FormatFloat(value, 'f', max(0, cellDigits-wholeDigits), 64) }
}

// tickSome gives ticks to values that stand a unit apart, starting at first. Of many values it names some, at even
// steps.
func tickSome(values []string, first int, room vg.Length) plot.ConstantTicks {
	stride := divideRoundingUp(len(values), mostNamedCells)
	var ticks plot.ConstantTicks
	for i := 0; i < len(values); i += stride {
		ticks = append(ticks, plot.Tick{Value: float64(first + i), Label: shorten(values[i], textSize, room)})
	}
	return ticks
}

// plotKey returns the colour key: a strip of the shades over the values that they stand for.
func plotKey(name string, low, high float64) *plot.Plot {
	// A shade stands for the values nearest to its own, so with two cells to a step the first and last are half as wide.
	cells := 2 * (len(blues.Colors()) - 1)
	width := (high - low) / float64(cells)
	strip := grid{cells: make([][]float64, 1), firstColumn: low + width/2, columnStep: width, rowStep: 1}
	for column := range cells {
		strip.cells[0] = append(strip.cells[0], strip.X(column))
	}

	p := newPlot(Labels{X: name}, textSize)
	p.Add(strip.shade(low, high))
	p.X.Tick.Marker = roundTicks{mostSteps: 5}
	p.Y.Tick.Marker = plot.ConstantTicks{}
	p.HideY()
	return p
}

// grid is cells by row, from the top. A cell's centre is at (firstColumn + column·columnStep, −row·rowStep).
type grid struct {
	cells               [][]float64
	firstColumn         float64
	columnStep, rowStep float64
}

// These methods make a grid a plotter.GridXYZ, whose rows count from the bottom.

func (g grid) Dims() (columns, rows int) { return len(g.cells[0]), len(g.cells) }
func (g grid) Z(column, row int) float64 { return g.cells[len(g.cells)-1-row][column] }
func (g grid) X(column int) float64      { return g.firstColumn + g.columnStep*float64(column) }
func (g grid) Y(row int) float64         { return g.rowStep * float64(row+1-len(g.cells)) }

// blues run from pale to dark. They are Cynthia Brewer's.
var blues = func() palette.Palette {
	p, err := brewer.GetPalette(brewer.TypeSequential, "Blues", 9)
	if err != nil {
		panic(err)
	}
	return p
}()

// shade colours the cells from the palest at low to the darkest at high. It leaves a cell that is NaN blank.
func (g grid) shade(low, high float64) *plotter.HeatMap {
	colours := blues.Colors()
	return &plotter.HeatMap{
		GridXYZ:   g,
		Palette:   blues,
		Min:       low,
		Max:       high,
		Underflow: colours[0],
		Overflow:  colours[len(colours)-1],
	}
}

// inkOn returns a colour of text that shows on a cell.
func inkOn(value, low, high float64) color.Color {
	const darkFrom = 5.5 / 8 // of the way through the blues, where the seventh starts
	if value-low > darkFrom*(high-low) {
		return color.White
	}
	return color.Black
}

// frame outlines some cells, whose centres are at whole numbers.
func frame(cells image.Rectangle, colour color.Color) plot.Plotter {
	edge := func(centre int) float64 { return float64(centre) - 0.5 }
	corners := rectangle(edge(cells.Min.X), edge(cells.Max.X), edge(cells.Min.Y), edge(cells.Max.Y))
	return &plotter.Line{XYs: append(corners, corners[0]), LineStyle: draw.LineStyle{Color: colour, Width: 2}}
}

func rectangle(left, right, bottom, top float64) plotter.XYs {
	return plotter.XYs{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}}
}

// numbers writes each cell's value on the cell, in a colour that shows on its shade between low and high.
func (g grid) numbers(format func(float64) string, low, high float64) plot.Plotter {
	numbers := &plotter.Labels{}
	for row, values := range g.cells {
		for column, value := range values {
			if !math.IsNaN(value) {
				centre := plotter.XY{X: g.X(column), Y: -g.rowStep * float64(row)}
				addNumber(numbers, centre, format(value), inkOn(value, low, high))
			}
		}
	}
	return withoutMargins(numbers)
}

func addNumber(numbers *plotter.Labels, centre plotter.XY, text string, colour color.Color) {
	style := lettering(smallSize)
	style.Color = colour
	style.XAlign = draw.XCenter
	style.YAlign = draw.YCenter
	numbers.XYs = append(numbers.XYs, centre)
	numbers.TextStyle = append(numbers.TextStyle, style)
	numbers.Labels = append(numbers.Labels, text)
}

// withoutMargins hides the methods by which labels ask for room around them.
func withoutMargins(labels *plotter.Labels) plot.Plotter { return struct{ plot.Plotter }{labels} }
