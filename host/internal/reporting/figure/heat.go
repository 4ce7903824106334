package figure

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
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

// HeatMap shades cells[row][column], the first row at the bottom, over a key of the given name. The highest cell is
// framed, and one that is NaN is blank. At least one must have a value.
func HeatMap(labels Labels, key string, columns, rows []string, cells [][]float64) Figure {
	const plotHeight, keyHeight, keyInset, nameRoom = 250, 46, 70, 90
	table := grid{cells: slices.Clone(cells), columnStep: 1, rowStep: 1}
	slices.Reverse(table.cells)
	low, high, highest := table.extremes()

	p := newPlot(labels, labelSize)
	p.Add(table.shade(low, high))
	if len(columns) <= mostNumberedCells && len(rows) <= mostNumberedCells {
		p.Add(table.numbers(numberFormat(low, high), low, high))
	}
	p.Add(frame(int(highest.X), int(highest.X), highest.Y, StyleOf(1).colour))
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
func (g grid) extremes() (low, high float64, highest plotter.XY) {
	low, high = math.Inf(1), math.Inf(-1)
	for row, values := range g.cells {
		for column, value := range values {
			if value < low {
				low = value
			}
			if value > high {
				high = value
				highest = plotter.XY{X: float64(column), Y: float64(-row)}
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

func numberFormat(low, high float64) func(float64) string {
	largest := max(math.Abs(low), math.Abs(high))
	wholeDigits := 1 + int(math.Floor(math.Log10(max(1, largest))))
	return func(value float64) string { return strconv.FormatFloat(value, 'f', max(0, cellDigits-wholeDigits), 64) }
}

// tickSome names values that stand one apart, from first on: all of a few, and else some at even steps.
func tickSome(values []string, first int, room vg.Length) plot.ConstantTicks {
	stride := divideRoundingUp(len(values), mostNamedCells)
	var ticks plot.ConstantTicks
	for i := 0; i < len(values); i += stride {
		ticks = append(ticks, plot.Tick{Value: float64(first + i), Label: shorten(values[i], textSize, room)})
	}
	return ticks
}

// plotKey is a strip of the shades over their values.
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
