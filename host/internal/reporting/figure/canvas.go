// Package figure draws the report's figures with gonum/plot, as SVG and PDF.
//
// Lengths are in points, and are a matter of looks. Drawing is put off until Render, so that figures are cheap to list.
package figure

import (
	"bytes"
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	// standardWidth suits one column of a paper, and a phone.
	standardWidth = 400
	// The right margin is the wider, since the last tick's label hangs over the axis.
	margin, rightMargin = 4, 10
)

// Figure is a drawing, of the standard width unless it needs more.
type Figure struct {
	width, height vg.Length
	draw          func(draw.Canvas)
}

// Width is in points.
func (f Figure) Width() float64 { return f.width.Points() }

// Render returns the figure in both formats.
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
