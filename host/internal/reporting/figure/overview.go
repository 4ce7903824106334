package figure

import (
	"fmt"
	"image/color"
	"math"

	"cobrah/internal/indicator"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Summary is a policy's row in an overview, in percent. NaN is for what it lacks.
type Summary struct {
	Name, Note       string
	Style            Style
	Scores           []float64
	Score, Low, High float64
	First            bool // of a group that is set apart from the one above
}

// Overview draws each policy's overall score with its interval, beside a shaded table of its score on each problem.
func Overview(problems []string, rows []Summary) Figure {
	const size, rowHeight, dotsWidth, numbered = 10, 17, 130, 60
	table, dots := newPlot(Labels{}, size+1), newPlot(Labels{X: "Overall score"}, size+1)
	var cells [][]float64
	var names, heads plot.ConstantTicks
	var nameWidth, headWidth vg.Length
	low := 50.0
	for i, row := range rows {
		y, name := float64(-i), shorten(row.Name, size, 190)+": "+row.Note
		cells, names, nameWidth = append(cells, row.Scores), append(names, plot.Tick{Value: y, Label: name}), max(nameWidth, lettering(size).Width(name))
		for _, score := range row.Scores {
			if score < low {
				low = max(0, score)
			}
		}
		if !math.IsNaN(row.Low) {
			dots.Add(&plotter.Line{XYs: plotter.XYs{{X: row.Low, Y: y}, {X: row.High, Y: y}}, LineStyle: draw.LineStyle{Color: row.Style.colour, Width: 2}})
		}
		dots.Add(&plotter.Scatter{XYs: plotter.XYs{{X: row.Score, Y: y}}, GlyphStyle: dot(row.Style)})
	}
	cellWidth := vg.Length(min(34, 34.0*numbered/float64(len(problems))))
	table.Add(grid{cells, 0, 1, 1}.shade(low, 100))
	numbers := &plotter.Labels{}
	for j := 0; j < len(problems) && len(problems) <= numbered; j++ {
		head := shorten(problems[j], size, 200)
		heads, headWidth = append(heads, plot.Tick{Value: float64(j), Label: head}), max(headWidth, lettering(size).Width(head))
		for i, row := range rows {
			if score, style := row.Scores[j], lettering(size-1); !math.IsNaN(score) {
				style.Color, style.XAlign, style.YAlign = inkOn(score, low, 100), draw.XCenter, draw.YCenter
				numbers.XYs, numbers.TextStyle = append(numbers.XYs, plotter.XY{X: float64(j), Y: float64(-i)}), append(numbers.TextStyle, style)
				numbers.Labels = append(numbers.Labels, fmt.Sprintf("%.*f", 1-indicator.Int(math.Abs(score) >= 99.95), score))
			}
		}
	}
	table.Add(struct{ plot.Plotter }{numbers}) // without the margins that labels ask for
	margin := max(1, dots.X.Max-dots.X.Min) / 15
	dots.X.Min, dots.X.Max, dots.X.Tick.Marker, dots.Y.Tick.Marker = dots.X.Min-margin, dots.X.Max+margin, roundTicks{steps: 4}, names
	table.X.Tick.Marker, table.Y.Tick.Marker = heads, plot.ConstantTicks{}
	table.X.Tick.Label.Rotation, table.X.Tick.Label.XAlign, table.X.Tick.Label.YAlign = -math.Pi/4, draw.XLeft, draw.YTop
	table.HideY()
	for _, p := range []*plot.Plot{dots, table} {
		for i, row := range rows {
			if y := 0.5 - float64(i); row.First && i > 0 {
				p.Add(&plotter.Line{XYs: plotter.XYs{{X: p.X.Min, Y: y}, {X: p.X.Max, Y: y}}, LineStyle: draw.LineStyle{Color: color.Black, Width: 1}})
			}
		}
		p.Y.Min, p.Y.Max = 0.5-float64(len(rows)), 0.5
	}
	left, slant := nameWidth+dotsWidth, 0.71*headWidth
	return Figure{left + cellWidth*vg.Length(len(problems)) + slant + 24, vg.Length(len(rows))*rowHeight + max(slant, 20) + 34, func(c draw.Canvas) {
		parts := []draw.Canvas{draw.Crop(c, 0, left-c.Size().X, 0, 0), draw.Crop(c, left+10, 0, 0, 0)}
		// The two have labels of different heights, and their rows must line up.
		one, other := dots.DataCanvas(parts[0]), table.DataCanvas(parts[1])
		bottom, upper := max(one.Min.Y, other.Min.Y), min(one.Max.Y, other.Max.Y)
		dots.Draw(draw.Crop(parts[0], 0, 0, bottom-one.Min.Y, upper-one.Max.Y))
		table.Draw(draw.Crop(parts[1], 0, 0, bottom-other.Min.Y, upper-other.Max.Y))
	}}
}
