package figure

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Histogram is one policy's panel. Counts[v] is how often the value v occurred,
// and the axis runs from First to Last.
type Histogram struct {
	Name, Note  string
	Style       Style
	Counts      []int
	First, Last int
}

const (
	mostBars     = 40
	barFill      = 0.9 // the share of its bin's width that a bar covers
	panelColumns = 2
)

// Histograms draws a panel for each policy, on one logarithmic scale of counts.
func Histograms(labels Labels, panels []Histogram) Figure {
	const panelHeight, titleHeight, spareHeight = 112, 20, 10
	columns := min(panelColumns, len(panels))
	rows := divideRoundingUp(len(panels), columns)

	var plots []*plot.Plot
	tallest := 10.0 // so that the axis has at least two ticks
	for i, panel := range panels {
		var axes Labels // only the panels on the left and at the bottom name them
		if i%columns == 0 {
			axes.Y = labels.Y
		}
		if i >= len(panels)-columns {
			axes.X = labels.X
		}
		bins := panel.bins()
		for _, bin := range bins {
			tallest = max(tallest, bin.Weight)
		}
		plots = append(plots, panel.plot(bins, axes, vg.Length(standardWidth/columns)))
	}
	for _, p := range plots {
		p.Y.Min = 0.5 // so that a count of 1 has a bar
		p.Y.Max = 1.5 * tallest
	}

	return Figure{
		width:  standardWidth,
		height: vg.Length(titleHeight + spareHeight + rows*panelHeight),
		draw: func(c draw.Canvas) {
			drawTitle(c, labels.Title)
			tiles := draw.Tiles{Rows: rows, Cols: columns, PadTop: titleHeight, PadX: 14, PadY: 8}
			for i, p := range plots {
				p.Draw(tiles.At(c, i%columns, i/columns))
			}
		},
	}
}

// binWidth returns how many values share a bar.
func (h Histogram) binWidth() int { return (h.Last-h.First)/mostBars + 1 }

// bins returns the histogram's bars, without the empty ones, which a logarithmic axis cannot show.
func (h Histogram) bins() []plotter.HistogramBin {
	width := h.binWidth()
	var bins []plotter.HistogramBin
	for start := h.First; start < len(h.Counts); start += width {
		end := min(start+width, len(h.Counts))
		total := 0
		for _, count := range h.Counts[start:end] {
			total += count
		}
		if total == 0 {
			continue
		}
		left := float64(start) - 0.5
		bins = append(bins, plotter.HistogramBin{Min: left, Max: left + barFill*float64(width), Weight: float64(total)})
	}
	return bins
}

func (h Histogram) plot(bins []plotter.HistogramBin, axes Labels, width vg.Length) *plot.Plot {
	const countsWidth = 30
	p := newPlot(axes, smallSize)
	p.Add(&plotter.Histogram{Bins: bins, FillColor: h.Style.colour, LogY: true})
	p.Title.Text = shorten(h.Name, textSize, width-countsWidth) + "\n" + h.Note
	p.Title.TextStyle.Color = h.Style.in(color.Black)
	p.X.Min = float64(h.First) - 0.5
	p.X.Max = float64(h.Last+h.binWidth()) - 0.5
	p.X.Tick.Marker = roundTicks{whole: true}
	p.Y.Scale = plot.LogScale{}
	p.Y.Tick.Marker = decades{}
	return p
}

// drawTitle heads a figure that has several plots.
func drawTitle(c draw.Canvas, title string) {
	style := lettering(titleSize)
	style.XAlign = draw.XCenter
	style.YAlign = draw.YTop
	c.FillText(style, vg.Point{X: c.Center().X, Y: c.Max.Y}, shorten(title, titleSize, innerWidth))
}

func divideRoundingUp(a, b int) int { return (a + b - 1) / b }
