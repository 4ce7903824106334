package figure

import (
	"fmt"
	"image/color"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Style is how one policy looks everywhere.
type Style struct {
	colour color.NRGBA
	dashes []vg.Length
}

// The colours are Okabe and Ito's, without the yellow, then three of Paul Tol's.
// Both sets were made for colour-blind readers, and the dashes carry the rest.
var (
	colours = []uint32{
		0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x000000, 0x56b4e9,
		0x882255, 0x999933, 0x332288,
	}
	dashes = [][]vg.Length{nil, {6, 2}, {1.5, 1.5}, {6, 2, 1.5, 2}, {3, 3}, {10, 3}, {6, 2, 1.5, 2, 1.5, 2}}
)

// StyleOf returns the style of the i-th policy. The first seventy all differ.
func StyleOf(i int) Style {
	rgb := colours[i%len(colours)]
	return Style{
		colour: color.NRGBA{R: uint8(rgb >> 16), G: uint8(rgb >> 8), B: uint8(rgb), A: 255},
		dashes: dashes[i%len(dashes)],
	}
}

// Reference is the style of a line that is no policy's.
func Reference() Style { return Style{colour: color.NRGBA{R: 150, G: 150, B: 150, A: 255}} }

// Colour returns the colour as SVG writes it.
func (s Style) Colour() string {
	return fmt.Sprintf("#%02x%02x%02x", s.colour.R, s.colour.G, s.colour.B)
}

// Dashes returns the dashes as SVG writes them.
func (s Style) Dashes() string {
	if s.dashes == nil {
		return "none"
	}
	return strings.Trim(fmt.Sprint(s.dashes), "[]")
}

func (s Style) line() draw.LineStyle {
	return draw.LineStyle{Color: s.colour, Width: 1.5, Dashes: s.dashes}
}

func (s Style) dot() draw.GlyphStyle {
	return draw.GlyphStyle{Color: s.colour, Radius: 2.5, Shape: draw.CircleGlyph{}}
}

func (s Style) faint(alpha uint8) color.NRGBA {
	s.colour.A = alpha
	return s.colour
}
