// Package figure draws the report's figures with gonum/plot, as SVG and PDF.
package figure

import (
	"bytes"
	"image/color"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// width suits one column of a paper, and a phone.
const width = 400

// Figure is a drawing of the standard width.
type Figure struct {
	height vg.Length
	draw   func(draw.Canvas)
}

// Render returns the figure in both formats.
func (f Figure) Render() (svg, pdf []byte, err error) {
	var svgData, pdfData bytes.Buffer
	svgCanvas, pdfCanvas := vgsvg.New(width, f.height), vgpdf.New(width, f.height)
	both := draw.NewCanvas(vg.MultiCanvas(svgCanvas, pdfText{pdfCanvas}), width, f.height)
	both.SetColor(color.White)
	both.Fill(both.Path())
	f.draw(draw.Crop(both, 4, -10, 4, -4))
	if _, err := svgCanvas.WriteTo(&svgData); err != nil {
		return nil, nil, err
	}
	_, err = pdfCanvas.WriteTo(&pdfData)
	return bytes.ReplaceAll(svgData.Bytes(), []byte("font-family:Liberation Sans"), []byte("font-family:Liberation Sans,Arial,sans-serif")), pdfData.Bytes(), err
}

// pdfText mends text on vgpdf, which takes its bytes for Windows-1252. Text
// outside that code page is drawn as outlines.
type pdfText struct{ *vgpdf.Canvas }

func (c pdfText) FillString(face font.Face, at vg.Point, text string) {
	if encoded, err := charmap.Windows1252.NewEncoder().String(text); err == nil {
		c.Canvas.FillString(face, at, encoded)
		return
	}
	const em = 1000
	point := func(p fixed.Point26_6) vg.Point {
		return at.Add(vg.Point{X: vg.Length(p.X), Y: vg.Length(-p.Y)}.Scale(face.Font.Size / em / 64))
	}
	for _, letter := range text {
		glyph, _ := face.Face.GlyphIndex(nil, letter)
		segments, _ := face.Face.LoadGlyph(nil, glyph, fixed.I(em), nil)
		var path vg.Path
		for _, s := range segments {
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(point(s.Args[0]))
			case sfnt.SegmentOpLineTo:
				path.Line(point(s.Args[0]))
			default: // the font is TrueType, whose curves are all quadratic
				path.QuadTo(point(s.Args[0]), point(s.Args[1]))
			}
		}
		if path != nil {
			c.Fill(path)
		}
		at.X += face.Width(string(letter))
	}
}
