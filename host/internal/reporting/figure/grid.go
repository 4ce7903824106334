package figure

import (
	"image/color"

	"gonum.org/v1/plot/palette"
	"gonum.org/v1/plot/palette/brewer"
	"gonum.org/v1/plot/plotter"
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
	const darkFrom = 0.6 // of the way through the blues
	if value-low > darkFrom*(high-low) {
		return color.White
	}
	return color.Black
}
