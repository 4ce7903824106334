package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"
	"strings"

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
		attributes += fmt.Sprintf(` data-policy="%d"`, s.ink.policy)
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
