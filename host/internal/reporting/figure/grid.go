package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/palette"
	"gonum.org/v1/plot/palette/brewer"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"
)

// grid is cells by row, from the top. A cell's centre is at (firstColumn + column·columnStep, −row·rowStep).
type grid struct {
	cells               [][]float64
	firstColumn         float64
	columnStep, rowStep float64
}

// These make it a plotter.GridXYZ, whose rows count from the bottom.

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

// shade leaves NaN blank.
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

// frame outlines some cells of a row, where cells are a unit apart.
func frame(firstColumn, lastColumn int, y float64, colour color.Color) plot.Plotter {
	left, right := float64(firstColumn)-0.5, float64(lastColumn)+0.5
	corners := rectangle(left, right, y-0.5, y+0.5)
	return &plotter.Line{XYs: append(corners, corners[0]), LineStyle: draw.LineStyle{Color: colour, Width: 2}}
}

func rectangle(left, right, bottom, top float64) plotter.XYs {
	return plotter.XYs{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}}
}

// numbers writes each cell's value on it, for the shades of a range.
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
