// Package figure draws the report's figures with gonum/plot, as SVG and PDF.
//
// Lengths are in points, and were chosen by eye. Drawing is put off until Render, so that figures are cheap to list.
package figure

import (
	"bytes"
	"fmt"
	"image/color"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

const (
	// standardWidth suits one column of a paper, and a phone.
	standardWidth = 400
	// The right margin is the wider, since the last tick's label hangs over the axis.
	margin, rightMargin = 4, 10
)

// Figure is a drawing that is yet to be rendered. It has the standard width unless it needs more.
type Figure struct {
	width, height vg.Length
	draw          func(draw.Canvas)
}

// Width returns the figure's width in points.
func (f Figure) Width() float64 { return f.width.Points() }

// Render returns the figure as SVG and as PDF.
func (f Figure) Render() (svg, pdf []byte, err error) {
	picture := newSVG(f.width, f.height)
	document := newPDF(f.width, f.height)
	both := draw.NewCanvas(vg.MultiCanvas(picture, document), f.width, f.height)
	both.SetColor(color.White)
	both.Fill(both.Path())
	f.draw(draw.Crop(both, margin, -rightMargin, margin, -margin))

	var pdfData bytes.Buffer
	if err := document.Output(&pdfData); err != nil {
		return nil, nil, err
	}
	svg, err = picture.file()
	return svg, pdfData.Bytes(), err
}

// Format is a file format, named by its extension.
type Format string

// The formats in which a figure can be written.
const (
	SVG Format = ".svg"
	PDF Format = ".pdf"
	PNG Format = ".png"
)

// FormatOf returns the format that a file's name asks for, and whether there is one.
func FormatOf(path string) (Format, bool) {
	format := Format(strings.ToLower(filepath.Ext(path)))
	return format, format == SVG || format == PDF || format == PNG
}

// As returns the figure in one format.
func (f Figure) As(format Format) ([]byte, error) {
	if format == PNG {
		return f.png()
	}
	svg, pdf, err := f.Render()
	if format == SVG {
		return svg, err
	}
	return pdf, err
}

func (f Figure) png() ([]byte, error) {
	const dotsPerInch = 300 // as journals ask
	canvas := vgimg.NewWith(vgimg.UseWH(f.width, f.height), vgimg.UseDPI(dotsPerInch))
	f.draw(draw.Crop(draw.New(canvas), margin, -rightMargin, margin, -margin))

	var data bytes.Buffer
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(&data)
	return data.Bytes(), err
}

// The sizes of lettering.
const (
	smallSize = 9
	textSize  = 10 // of ticks, names and legends
	labelSize = 11 // of an axis's name
	titleSize = 12
)

// innerWidth is the room for a title or a legend.
const innerWidth = standardWidth - 20

// Labels are a figure's title and the names of its axes.
type Labels struct{ Title, X, Y string }

// lettering returns the style of text of some size. It takes text literally, where plot's other handler would read
// LaTeX.
func lettering(size vg.Length) text.Style {
	return text.Style{
		Color:   color.Black,
		Handler: text.Plain{Fonts: font.DefaultCache},
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
	}
}

// shorten cuts the middle out of a label that is wider than room.
func shorten(label string, size, room vg.Length) string {
	const mostKept = 60 // letters at each end, which bounds the search in a very long label
	letters := []rune(label)
	style := lettering(size)
	for keep := min(len(letters)/2, mostKept); keep > 0 && style.Width(label) > room; keep-- {
		head := letters[:keep]
		tail := letters[len(letters)-keep+1:]
		label = string(head) + "…" + string(tail)
	}
	return label
}

// newPlot returns an empty plot in the house style. Its axes are named in the given size, its title is one point
// larger, and its ticks are one point smaller.
func newPlot(labels Labels, size vg.Length) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.Title.Text = shorten(labels.Title, size+1, innerWidth)
	p.Title.TextStyle.Font = lettering(size + 1).Font
	p.Title.Padding = 4

	p.X.Label.Text = labels.X
	p.Y.Label.Text = labels.Y
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Padding = 2
		axis.Label.TextStyle.Font = lettering(size).Font
		axis.Label.Padding = 3
		axis.Tick.Label.Font = lettering(size - 1).Font
		axis.Tick.Length = 4
		axis.Tick.Marker = roundTicks{}
	}

	rules := plotter.NewGrid()
	rules.Vertical.Color = nil
	rules.Horizontal.Color = color.Gray{Y: 210}
	p.Add(rules)
	return p
}

// legendEntry is a name, and the piece of line or the dot, or both, that stand before it.
type legendEntry struct {
	name   string
	sample draw.LineStyle  // has no width if there is no line
	glyph  draw.GlyphStyle // has no shape if there is no dot
}

// Thumbnail implements plot.Thumbnailer.
func (e legendEntry) Thumbnail(c *draw.Canvas) {
	if e.sample.Width > 0 {
		(&plotter.Line{LineStyle: e.sample}).Thumbnail(c)
	}
	c.DrawGlyph(e.glyph, c.Center())
}

// owner returns a style of the policy that the entry stands for.
func (e legendEntry) owner() Style {
	if e.glyph.Shape != nil {
		return Style{colour: inkOf(e.glyph.Color)}
	}
	return Style{colour: inkOf(e.sample.Color)}
}

// moreLines names the entry that muted lines share.
func moreLines(count int) string { return fmt.Sprintf("%d more", count) }

// plotHeight is that of a plot without its legend, unless it has a row for each policy.
const plotHeight = 230

// withLegend sets a legend of the lines' names under a plot. The muted lines share one entry.
func withLegend(p *plot.Plot, lines []Line) Figure {
	var entries []legendEntry
	for _, line := range lines {
		if !line.Style.muted {
			entries = append(entries, legendEntry{name: line.Name, sample: line.Style.line()})
		}
	}
	if muted := len(lines) - len(entries); muted > 0 {
		entries = append(entries, legendEntry{name: moreLines(muted), sample: Reference().Muted().line()})
	}
	return withLegendEntries(p, plotHeight, entries)
}

// withLegendEntries sets a legend under a plot, in as many columns as fit.
func withLegendEntries(p *plot.Plot, height vg.Length, entries []legendEntry) Figure {
	const (
		gap          = 6 // between the plot and the legend
		rowHeight    = 14
		mostColumns  = 3
		sampleWidth  = 28 // of the piece of line before a name
		entryPadding = 42 // that piece of line and the space around it
		nameWidth    = standardWidth - 60
	)
	var widest vg.Length
	for _, entry := range entries {
		widest = max(widest, lettering(textSize).Width(entry.name))
	}
	fitting := int(innerWidth / (widest + entryPadding))
	columns := max(1, min(mostColumns, fitting))
	rows := divideRoundingUp(len(entries), columns)
	legendHeight := vg.Length(rows)*rowHeight + gap

	drawBoth := func(c draw.Canvas) {
		p.Draw(draw.Crop(c, 0, 0, legendHeight, 0))
		tiles := draw.Tiles{Rows: rows, Cols: columns, PadLeft: 10, PadTop: c.Size().Y - legendHeight + gap}
		for i, entry := range entries {
			legend := plot.NewLegend()
			legend.Left = true
			legend.TextStyle.Font = lettering(textSize).Font
			legend.TextStyle.Color = entry.owner().in(color.Black)
			legend.ThumbnailWidth = sampleWidth
			legend.Add(shorten(entry.name, textSize, nameWidth), entry)
			legend.Draw(tiles.At(c, i%columns, i/columns))
		}
	}
	return Figure{width: standardWidth, height: height + legendHeight, draw: drawBoth}
}
