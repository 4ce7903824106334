// Package figure draws the report's figures with gonum/plot, as SVG and PDF.
//
// Lengths are in points, and are a matter of looks. Drawing is put off until Render, so that figures are cheap to list.
package figure

import (
	"bytes"
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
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
	svgCanvas := vgsvg.New(f.width, f.height)
	document := newPDF(f.width, f.height)
	both := draw.NewCanvas(vg.MultiCanvas(svgCanvas, document), f.width, f.height)
	both.SetColor(color.White)
	both.Fill(both.Path())
	f.draw(draw.Crop(both, margin, -rightMargin, margin, -margin))

	var svgData, pdfData bytes.Buffer
	if _, err := svgCanvas.WriteTo(&svgData); err != nil {
		return nil, nil, err
	}
	if err := document.Output(&pdfData); err != nil {
		return nil, nil, err
	}
	return withFallbackFonts(svgData.Bytes()), pdfData.Bytes(), nil
}

// withFallbackFonts serves readers who lack Liberation Sans. Arial's letters have the same widths.
func withFallbackFonts(svg []byte) []byte {
	const family = "font-family:Liberation Sans"
	return bytes.ReplaceAll(svg, []byte(family), []byte(family+",Arial,sans-serif"))
}
