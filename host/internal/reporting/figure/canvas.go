// Package figure draws the report's figures with gonum/plot, as SVG and PDF.
package figure

import (
	"bytes"
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// width suits one column of a paper, and a phone.
const width = 400

// Figure is a drawing, of the standard width unless it needs more.
type Figure struct {
	width, height vg.Length
	draw          func(draw.Canvas)
}

// Render returns the figure in both formats.
func (f Figure) Render() (svg, pdf []byte, err error) {
	var svgData, pdfData bytes.Buffer
	svgCanvas, document := vgsvg.New(f.width, f.height), newPDF(f.width, f.height)
	both := draw.NewCanvas(vg.MultiCanvas(svgCanvas, document), f.width, f.height)
	both.SetColor(color.White)
	both.Fill(both.Path())
	f.draw(draw.Crop(both, 4, -10, 4, -4))
	if _, err := svgCanvas.WriteTo(&svgData); err != nil {
		return nil, nil, err
	}
	err = document.Output(&pdfData)
	return bytes.ReplaceAll(svgData.Bytes(), []byte("font-family:Liberation Sans"), []byte("font-family:Liberation Sans,Arial,sans-serif")), pdfData.Bytes(), err
}

// Width is in points.
func (f Figure) Width() float64 { return f.width.Points() }
