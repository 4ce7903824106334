package figure

import (
	"bytes"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// Format is a kind of file, by its name's ending.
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
