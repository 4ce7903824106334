package figure

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// The sizes of lettering.
const (
	smallSize = 9
	textSize  = 10 // of ticks, names and legends
	labelSize = 11 // of an axis's name
	titleSize = 12
)

// innerWidth is the room for a title or a legend.
const innerWidth = standardWidth - 20

// Labels are the words on a figure.
type Labels struct{ Title, X, Y string }

// lettering takes text as it is: plot's other handler would read it as LaTeX.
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
