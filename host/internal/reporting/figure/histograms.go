package figure

import (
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

// Histograms draws a panel for each policy, on one logarithmic scale of counts.
func Histograms(labels Labels, panels []Histogram) Figure {
	const bins, panelHeight, titleHeight = 40, 112, 20
	columns := min(2, len(panels))
	rows := (len(panels) + columns - 1) / columns
	plots, highest := make([]*plot.Plot, len(panels)), 10.0
	for i, panel := range panels {
		own := Labels{Title: shorten(panel.Name, 10, vg.Length(width/columns-30)) + "\n" + panel.Note}
		if i%columns == 0 {
			own.Y = labels.Y
		}
		if i >= len(panels)-columns {
			own.X = labels.X
		}
		step := (panel.Last-panel.First)/bins + 1
		bars := &plotter.Histogram{FillColor: panel.Style.colour, LogY: true}
		for start := panel.First; start < len(panel.Counts); start += step {
			count := 0
			for _, n := range panel.Counts[start:min(start+step, len(panel.Counts))] {
				count += n
			}
			if highest = max(highest, float64(count)); count > 0 {
				bars.Bins = append(bars.Bins, plotter.HistogramBin{Min: float64(start) - 0.5, Max: float64(start) - 0.5 + 0.9*float64(step), Weight: float64(count)})
			}
		}
		p := newPlot(Labels{X: own.X, Y: own.Y}, 9)
		p.Add(bars)
		p.Title.Text, p.X.Min, p.X.Max = own.Title, float64(panel.First)-0.5, float64(panel.Last+step)-0.5
		p.X.Tick.Marker, p.Y.Scale, p.Y.Tick.Marker = roundTicks{whole: true}, plot.LogScale{}, decades{}
		plots[i] = p
	}
	return Figure{width, vg.Length(titleHeight + 10 + rows*panelHeight), func(c draw.Canvas) {
		title := lettering(12)
		title.XAlign, title.YAlign = draw.XCenter, draw.YTop
		c.FillText(title, vg.Point{X: c.Center().X, Y: c.Max.Y}, shorten(labels.Title, 12, width-20))
		tiles := draw.Tiles{Rows: rows, Cols: columns, PadTop: titleHeight, PadX: 14, PadY: 8}
		for i, p := range plots {
			p.Y.Min, p.Y.Max = 0.5, 1.5*highest
			p.Draw(tiles.At(c, i%columns, i/columns))
		}
	}}
}
