package figure

import (
	"fmt"
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// key is an entry of a legend.
type key struct {
	name   string
	sample draw.LineStyle
}

// withLegend sets the lines' names under a plot. The muted ones share an entry.
func withLegend(p *plot.Plot, lines []Line) Figure {
	const plotHeight = 230
	var keys []key
	for _, line := range lines {
		if !line.Style.muted {
			keys = append(keys, key{name: line.Name, sample: line.Style.line()})
		}
	}
	if muted := len(lines) - len(keys); muted > 0 {
		keys = append(keys, key{name: fmt.Sprintf("%d more", muted), sample: Reference().Muted().line()})
	}
	return withKeys(p, plotHeight, keys)
}

// withKeys sets keys under a plot, in as many columns as fit.
func withKeys(p *plot.Plot, plotHeight vg.Length, keys []key) Figure {
	const (
		gap         = 6 // between the plot and the legend
		rowHeight   = 14
		mostColumns = 3
		sampleWidth = 28 // of the piece of line before a name
		keyWidth    = 42 // that piece and the space around it
		nameWidth   = standardWidth - 60
	)
	var widest vg.Length
	for _, k := range keys {
		widest = max(widest, lettering(textSize).Width(k.name))
	}
	fitting := int(innerWidth / (widest + keyWidth))
	columns := max(1, min(mostColumns, fitting))
	rows := divideRoundingUp(len(keys), columns)
	legendHeight := vg.Length(rows)*rowHeight + gap

	drawBoth := func(c draw.Canvas) {
		p.Draw(draw.Crop(c, 0, 0, legendHeight, 0))
		tiles := draw.Tiles{Rows: rows, Cols: columns, PadLeft: 10, PadTop: c.Size().Y - legendHeight + gap}
		for i, k := range keys {
			owner := Style{colour: inkOf(k.sample.Color)}
			entry := plot.NewLegend()
			entry.Left = true
			entry.TextStyle.Font = lettering(textSize).Font
			entry.TextStyle.Color = owner.in(color.Black)
			entry.ThumbnailWidth = sampleWidth
			entry.Add(shorten(k.name, textSize, nameWidth), &plotter.Line{LineStyle: k.sample})
			entry.Draw(tiles.At(c, i%columns, i/columns))
		}
	}
	return Figure{width: standardWidth, height: plotHeight + legendHeight, draw: drawBoth}
}
