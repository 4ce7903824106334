package figure

import (
	"fmt"
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Summary is a policy's row in an overview. Its scores are in percent, and NaN where the policy has none.
type Summary struct {
	Name, Note       string
	Style            Style
	Scores           []float64 // on each problem
	Score, Low, High float64   // overall
	StartsGroup      bool      // the row is the first of a group, and is set apart from the row above
}

const (
	// mostLabelledProblems is how many columns still have room for their names and numbers.
	mostLabelledProblems = 60
	fullScore            = 100
)

// Overview draws each policy's overall score with its interval, beside a shaded table of its score on each problem.
// In both plots the i-th row is at y = −i.
func Overview(problems []string, rows []Summary) Figure {
	const (
		rowHeight    = 17
		overallWidth = 130
		widestCell   = 28.0 // so that 30 problems fit the width of the page
		gap          = 10   // between the two plots
		spareWidth   = 24
		spareHeight  = 34
		leastFooter  = 20
		sin45        = 0.71
	)
	overall, nameWidth := plotOverall(rows)
	table, headingWidth := plotScoreTable(problems, rows)
	separateGroups(overall, rows)
	separateGroups(table, rows)

	leftWidth := nameWidth + overallWidth
	cellWidth := vg.Length(min(widestCell, widestCell*mostLabelledProblems/float64(len(problems))))
	slant := sin45 * headingWidth // how far a heading reaches, both down and to the right
	return Figure{
		width:  leftWidth + cellWidth*vg.Length(len(problems)) + slant + spareWidth,
		height: vg.Length(len(rows))*rowHeight + max(slant, leastFooter) + spareHeight,
		draw: func(c draw.Canvas) {
			left := draw.Crop(c, 0, leftWidth-c.Size().X, 0, 0)
			right := draw.Crop(c, leftWidth+gap, 0, 0, 0)

			// The two have labels of different heights, and their rows must line up.
			leftData := overall.DataCanvas(left)
			rightData := table.DataCanvas(right)
			bottom := max(leftData.Min.Y, rightData.Min.Y)
			top := min(leftData.Max.Y, rightData.Max.Y)
			overall.Draw(draw.Crop(left, 0, 0, bottom-leftData.Min.Y, top-leftData.Max.Y))
			table.Draw(draw.Crop(right, 0, 0, bottom-rightData.Min.Y, top-rightData.Max.Y))
		},
	}
}

// plotOverall plots each policy's name, with a dot for its overall score and a bar for the interval. It also returns
// the width of the widest name.
func plotOverall(rows []Summary) (p *plot.Plot, nameWidth vg.Length) {
	const roomForName = 190
	p = newPlot(Labels{X: "Overall score"}, labelSize)
	var names plot.ConstantTicks
	for i, row := range rows {
		y := float64(-i)
		name := shorten(row.Name, textSize, roomForName) + ": " + row.Note
		names = append(names, plot.Tick{Value: y, Label: name})
		nameWidth = max(nameWidth, lettering(textSize).Width(name))

		if !math.IsNaN(row.Low) {
			p.Add(level(y, row.Low, row.High, draw.LineStyle{Color: row.Style.colour, Width: 2}))
		}
		p.Add(&plotter.Scatter{XYs: plotter.XYs{{X: row.Score, Y: y}}, GlyphStyle: row.Style.dot()})
	}

	padding := max(1, p.X.Max-p.X.Min) / 15
	p.X.Min -= padding
	p.X.Max += padding
	p.X.Tick.Marker = roundTicks{mostSteps: 4}
	p.Y.Tick.Marker = names
	return p, nameWidth
}

// plotScoreTable plots a column of shaded cells for each problem. It also returns the width of the widest heading.
func plotScoreTable(problems []string, rows []Summary) (p *plot.Plot, headingWidth vg.Length) {
	const roomForHeading = 200
	var cells [][]float64
	for _, row := range rows {
		cells = append(cells, row.Scores)
	}
	palest := palestScore(rows)
	p = newPlot(Labels{}, labelSize)
	table := grid{cells: cells, columnStep: 1, rowStep: 1}
	p.Add(table.shade(palest, fullScore))

	var headings plot.ConstantTicks
	if len(problems) <= mostLabelledProblems {
		for column, problem := range problems {
			heading := shorten(problem, textSize, roomForHeading)
			headings = append(headings, plot.Tick{Value: float64(column), Label: heading})
			headingWidth = max(headingWidth, lettering(textSize).Width(heading))
		}
		p.Add(table.numbers(ScoreText, palest, fullScore))
	}
	for i, row := range rows { // these frames show only on a page, when their policy is picked out
		p.Add(frame(image.Rect(0, -i, len(problems), 1-i), row.Style.faint(0)))
	}

	p.X.Tick.Marker = headings
	p.X.Tick.Label.Rotation = -math.Pi / 4
	p.X.Tick.Label.XAlign = draw.XLeft
	p.X.Tick.Label.YAlign = draw.YTop
	p.Y.Tick.Marker = plot.ConstantTicks{}
	p.HideY()
	return p, headingWidth
}

// palestScore returns the score at which the shading starts: the lowest score, but at least 0 and at most half of the
// full score.
func palestScore(rows []Summary) float64 {
	palest := fullScore / 2.0
	for _, row := range rows {
		for _, score := range row.Scores {
			if score < palest {
				palest = max(0, score)
			}
		}
	}
	return palest
}

// ScoreShades returns the function that gives a score's cell its colours in the picture of these rows: the shade, as
// CSS writes it, and whether that is so dark as to need white text.
func ScoreShades(rows []Summary) func(score float64) (shade string, isDark bool) {
	palest := palestScore(rows)
	shades := blues.Colors()
	return func(score float64) (string, bool) {
		share := max(0, min(1, (score-palest)/(fullScore-palest)))
		shade := shades[int(math.Round(share*float64(len(shades)-1)))]
		return inkOf(shade).hex(), inkOn(score, palest, fullScore) == color.White
	}
}

// ScoreText writes a score with one decimal, unless that would be a fourth digit.
func ScoreText(score float64) string {
	const roundsToHundred = 99.95
	if math.Abs(score) >= roundsToHundred {
		return fmt.Sprintf("%.0f", score)
	}
	return fmt.Sprintf("%.1f", score)
}

// separateGroups rules a line above each group but the first, and fits the vertical axis to the rows.
func separateGroups(p *plot.Plot, rows []Summary) {
	for i, row := range rows {
		if row.StartsGroup && i > 0 {
			p.Add(level(0.5-float64(i), p.X.Min, p.X.Max, draw.LineStyle{Color: color.Black, Width: 1}))
		}
	}
	p.Y.Min = 0.5 - float64(len(rows))
	p.Y.Max = 0.5
}

// level returns a horizontal line at y.
func level(y, from, to float64, style draw.LineStyle) *plotter.Line {
	return &plotter.Line{XYs: plotter.XYs{{X: from, Y: y}, {X: to, Y: y}}, LineStyle: style}
}
