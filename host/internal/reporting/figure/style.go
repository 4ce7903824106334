package figure

import (
	"fmt"
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Style is how one policy looks everywhere.
type Style struct {
	colour ink
	dashes []vg.Length
	muted  bool
}

// ink is a colour that knows which policy it belongs to. It passes through gonum/plot to the SVG, where a page can pick
// that policy out.
type ink struct {
	color.NRGBA
	policy int    // 0 for nobody's
	others string // further policies that share it, each after a space
}

// inkOf converts any colour to an ink. It takes nil for black, as vg.Canvas asks.
func inkOf(colour color.Color) ink {
	switch own := colour.(type) {
	case nil:
		return inkOf(color.Black)
	case ink:
		return own
	default:
		return ink{NRGBA: color.NRGBAModel.Convert(colour).(color.NRGBA)}
	}
}

func opaque(rgb uint32) ink {
	return ink{NRGBA: color.NRGBA{R: uint8(rgb >> 16), G: uint8(rgb >> 8), B: uint8(rgb), A: 255}}
}

func (i ink) hex() string { return fmt.Sprintf("#%02x%02x%02x", i.R, i.G, i.B) }

// The colours are Okabe and Ito's, without the yellow, then three of Paul Tol's.
// Both sets were made for colour-blind readers, and the dashes carry the rest.
var (
	colours = []uint32{
		0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x000000, 0x56b4e9,
		0x882255, 0x999933, 0x332288,
	}
	dashes = [][]vg.Length{nil, {6, 2}, {1.5, 1.5}, {6, 2, 1.5, 2}, {3, 3}, {10, 3}, {6, 2, 1.5, 2, 1.5, 2}}
)

// StyleOf returns the i-th style, from 0. The first seventy all differ.
func StyleOf(i int) Style {
	return Style{colour: opaque(colours[i%len(colours)]), dashes: dashes[i%len(dashes)]}
}

// PolicyStyle is StyleOf for the i-th policy of a report. In an SVG, all that is drawn in it carries its Tag.
func PolicyStyle(i int) Style {
	s := StyleOf(i)
	s.colour.policy = i + 1
	return s
}

// Reference returns the style of a line that is no policy's, such as the bound.
func Reference() Style { return Style{colour: inkOf(color.Gray{Y: 150})} }

// Muted returns the style for a line in the background: thin and grey, without a band or a name.
func (s Style) Muted() Style { return Style{colour: s.in(color.Gray{Y: 185}), muted: true} }

// Unlike returns the style, but in another colour if its own is that of one of the others and some colour is free.
func (s Style) Unlike(others []Style) Style {
	isTaken := func(colour ink) bool {
		return slices.ContainsFunc(others, func(other Style) bool { return other.colour.NRGBA == colour.NRGBA })
	}
	for i := 0; i < len(colours) && isTaken(s.colour); i++ {
		s.colour = s.in(opaque(colours[i]))
	}
	return s
}

// SharedBy returns the style for a line that stands for several policies, such as the rows of a sweep. A page picks
// the line out with any of them.
func (s Style) SharedBy(policies []Style) Style {
	for _, other := range policies {
		if s.Tag() == 0 {
			s.colour.policy = other.Tag()
		} else if other.Tag() != s.Tag() {
			s.colour.others += fmt.Sprint(" ", other.Tag())
		}
	}
	return s
}

// Tag returns the value of the attribute data-policy.
func (s Style) Tag() int { return s.colour.policy }

// Colour returns the colour as SVG writes it.
func (s Style) Colour() string { return s.colour.hex() }

// Dashes returns the dashes as SVG writes them.
func (s Style) Dashes() string {
	if s.dashes == nil {
		return "none"
	}
	return strings.Trim(fmt.Sprint(s.dashes), "[]")
}

// in returns another colour, marked as belonging to the style's policy.
func (s Style) in(colour color.Color) ink {
	own := inkOf(colour)
	own.policy = s.colour.policy
	own.others = s.colour.others
	return own
}

func (s Style) line() draw.LineStyle {
	if s.muted {
		return draw.LineStyle{Color: s.colour, Width: 0.6}
	}
	return draw.LineStyle{Color: s.colour, Width: 1.5, Dashes: s.dashes}
}

func (s Style) dot() draw.GlyphStyle {
	return draw.GlyphStyle{Color: s.colour, Radius: 2.5, Shape: draw.CircleGlyph{}}
}

// shape returns a dot in the style's colour, with the i-th of a few shapes, which tell dots apart without colour too.
func (s Style) shape(i int) draw.GlyphStyle {
	if s.muted {
		return s.dot()
	}
	shapes := []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}}
	return draw.GlyphStyle{Color: s.colour, Radius: 3.2, Shape: shapes[i%len(shapes)]}
}

// faint returns the style's colour with an opacity out of 255.
func (s Style) faint(alpha uint8) ink {
	s.colour.A = alpha
	return s.colour
}
