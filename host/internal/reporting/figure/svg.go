package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// svgCanvas is a vg.Canvas for the figures' needs. gonum's own cannot say which policy a shape belongs to, embeds a
// font only whole, and takes several times the bytes.
//
// SVG's vertical axis points down, so every y is negated, and the view runs from −height to 0.
type svgCanvas struct {
	width, height vg.Length
	body          bytes.Buffer
	states        []svgState // for each level of Push
	openPath      string     // the attributes of the last element, while more can be added to its data
	err           error
}

type svgState struct {
	ink       ink
	lineWidth vg.Length
	dashes    []vg.Length
	transform string
}

// unitsPerPoint makes whole numbers fine enough for print.
const unitsPerPoint = 10

func units(length vg.Length) int { return int(math.Round(unitsPerPoint * length.Points())) }

func newSVG(width, height vg.Length) *svgCanvas {
	c := &svgCanvas{width: width, height: height, states: []svgState{{}}}
	vg.Initialize(c)
	return c
}

// file returns the finished document, which holds its font.
func (c *svgCanvas) file() ([]byte, error) {
	c.closePath()
	var out bytes.Buffer
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" width="%.1fpt" height="%.1fpt" viewBox="0 %d %d %d">`,
		c.width, c.height, -units(c.height), units(c.width), units(c.height))
	fmt.Fprintf(&out, "<style>%s</style>\n", FontFace(c.body.String()))
	fmt.Fprintf(&out, `<g font-family="%s" text-rendering="geometricPrecision" stroke-linejoin="round">`, svgFamilies)
	fmt.Fprintf(&out, "\n%s</g></svg>\n", &c.body)
	return out.Bytes(), c.err
}

// WithoutFont returns a figure's SVG for a page that has one FontFace for all its figures.
func WithoutFont(svg []byte) string {
	before, rest, _ := bytes.Cut(svg, []byte("<style>"))
	_, after, _ := bytes.Cut(rest, []byte("</style>"))
	return string(before) + string(after)
}

func (c *svgCanvas) state() *svgState { return &c.states[len(c.states)-1] }

func (c *svgCanvas) Push() { c.states = append(c.states, *c.state()) }

func (c *svgCanvas) Pop() { c.states = c.states[:len(c.states)-1] }

func (c *svgCanvas) SetLineWidth(w vg.Length) { c.state().lineWidth = w }

func (c *svgCanvas) SetLineDash(pattern []vg.Length, _ vg.Length) { c.state().dashes = pattern }

func (c *svgCanvas) SetColor(colour color.Color) { c.state().ink = inkOf(colour) }

func (c *svgCanvas) Rotate(radians float64) {
	c.state().transform += fmt.Sprintf("rotate(%.6g)", -degrees(radians))
}

func (c *svgCanvas) Translate(by vg.Point) {
	c.state().transform += fmt.Sprintf("translate(%d %d)", units(by.X), -units(by.Y))
}

func (c *svgCanvas) Scale(x, y float64) { c.state().transform += fmt.Sprintf("scale(%g %g)", x, y) }

// paint returns the attributes that every element has. The property is "fill" or "stroke".
func (s *svgState) paint(property string) string {
	attributes := fmt.Sprintf(` %s="%s"`, property, s.ink.hex())
	if s.ink.A < math.MaxUint8 {
		attributes += fmt.Sprintf(` %s-opacity="%.2f"`, property, float64(s.ink.A)/math.MaxUint8)
	}
	if s.ink.policy != 0 {
		attributes += fmt.Sprintf(` data-policy="%d%s"`, s.ink.policy, s.ink.others)
	}
	if s.transform != "" {
		attributes += fmt.Sprintf(` transform="%s"`, s.transform)
	}
	return attributes
}

func (c *svgCanvas) Stroke(path vg.Path) {
	s := c.state()
	if s.lineWidth <= 0 {
		return
	}
	attributes := fmt.Sprintf(` fill="none"%s stroke-width="%d"`, s.paint("stroke"), units(s.lineWidth))
	if len(s.dashes) > 0 {
		var lengths []int
		for _, length := range s.dashes {
			lengths = append(lengths, units(length))
		}
		attributes += fmt.Sprintf(` stroke-dasharray="%s"`, strings.Trim(fmt.Sprint(lengths), "[]"))
	}
	c.draw(path, attributes)
}

func (c *svgCanvas) Fill(path vg.Path) { c.draw(path, c.state().paint("fill")) }

// draw lets paths that follow each other and look alike share one element.
func (c *svgCanvas) draw(path vg.Path, attributes string) {
	if len(path) == 0 {
		return
	}
	if attributes != c.openPath {
		c.closePath()
		fmt.Fprintf(&c.body, `<path%s d="`, attributes)
		c.openPath = attributes
	}
	c.err = errors.Join(c.err, writePathData(&c.body, path))
}

func (c *svgCanvas) closePath() {
	if c.openPath != "" {
		c.body.WriteString("\"/>\n")
		c.openPath = ""
	}
}

// FillString also gives the text's length, to which a program that ignores the embedded font fits its own.
func (c *svgCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.closePath()
	fmt.Fprintf(&c.body, `<text x="%d" y="%d" font-size="%d"%s`,
		units(at.X), -units(at.Y), units(face.Font.Size), c.state().paint("fill"))
	if hasLetters(face, text) {
		fmt.Fprintf(&c.body, ` textLength="%d" lengthAdjust="spacingAndGlyphs"`, units(face.Width(text)))
	}
	c.body.WriteString(">")
	_ = xml.EscapeText(&c.body, []byte(text)) // to memory, which cannot fail
	c.body.WriteString("</text>\n")
}

func (c *svgCanvas) DrawImage(vg.Rectangle, image.Image) { c.err = errors.New("no figure has images") }

// tolerance is how far, in points, an SVG's line may pass from a point that it skips: a seventh of a curve's width.
const tolerance = 0.2

// writePathData writes a path as SVG's attribute d has it.
func writePathData(out *bytes.Buffer, path vg.Path) error {
	var line []r2.Vec
	for _, part := range path {
		if part.Type != vg.LineComp {
			writeLine(out, line)
			line = line[:0]
		}
		switch {
		case part.Type == vg.MoveComp, part.Type == vg.LineComp:
			line = append(line, r2.Vec{X: part.Pos.X.Points(), Y: part.Pos.Y.Points()})
		case part.Type == vg.CloseComp:
			out.WriteByte('z')
		case part.Type == vg.ArcComp && part.Angle == 2*math.Pi: // which SVG draws as two halves
			radius := units(part.Radius)
			fmt.Fprintf(out, "M%d %d", units(part.Pos.X)+radius, -units(part.Pos.Y))
			fmt.Fprintf(out, "a%[1]d %[1]d 0 1 0 -%[2]d 0a%[1]d %[1]d 0 1 0 %[2]d 0", radius, 2*radius)
		default:
			return errors.New("no figure has curves but circles")
		}
	}
	writeLine(out, line)
	return nil
}

// writeLine writes where a line starts, and then its steps, which have fewer digits than their ends.
func writeLine(out *bytes.Buffer, line []r2.Vec) {
	if len(line) < 2 {
		return
	}
	x := units(vg.Length(line[0].X))
	y := -units(vg.Length(line[0].Y))
	fmt.Fprintf(out, "M%d %dl", x, y)
	for _, corner := range corners(nil, line) {
		right := units(vg.Length(corner.X)) - x
		down := -units(vg.Length(corner.Y)) - y
		writeNumber(out, right)
		writeNumber(out, down)
		x += right
		y += down
	}
}

// writeNumber needs no space before a minus sign.
func writeNumber(out *bytes.Buffer, number int) {
	if number >= 0 {
		out.WriteByte(' ')
	}
	out.WriteString(strconv.Itoa(number))
}

// corners appends the points after a line's first that keep it within the tolerance (Douglas and Peucker, 1973).
// The point farthest from the segment between the ends splits the line in two, until none is too far.
func corners(kept, line []r2.Vec) []r2.Vec {
	last := len(line) - 1
	farthest, distance := 0, tolerance
	for i := 1; i < last; i++ {
		own := distanceToSegment(line[i], line[0], line[last])
		if own > distance {
			farthest, distance = i, own
		}
	}
	if farthest == 0 {
		return append(kept, line[last])
	}
	kept = corners(kept, line[:farthest+1])
	return corners(kept, line[farthest:])
}

func distanceToSegment(point, start, end r2.Vec) float64 {
	segment := r2.Sub(end, start)
	offset := r2.Sub(point, start)
	if segment == (r2.Vec{}) {
		return r2.Norm(offset)
	}
	along := r2.Dot(offset, segment) / r2.Norm2(segment)
	nearest := r2.Scale(max(0, min(1, along)), segment)
	return r2.Norm(r2.Sub(offset, nearest))
}
