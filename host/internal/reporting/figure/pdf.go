package figure

import (
	"image"
	"image/color"
	"math"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas is a vg.Canvas for the figures' needs. gonum's own takes text for
// Windows-1252, and embeds the whole font by way of temporary files.
type pdfCanvas struct {
	*fpdf.Fpdf
	height float64
	stroke []bool // whether lines have a width, at each level of Push
}

func newPDF(width, height vg.Length) *pdfCanvas {
	page := fpdf.SizeType{Wd: width.Points(), Ht: height.Points()}
	c := &pdfCanvas{
		Fpdf:   fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: page}),
		height: height.Points(),
		stroke: []bool{true},
	}
	definition, program := latinFont()
	c.AddFontFromBytes(latinFamily, "", definition, program)
	c.SetCompression(false) // it would save little beside the font
	c.AddPage()
	vg.Initialize(c)
	return c
}

// xy turns the vertical axis round, as fpdf's points down.
func (c *pdfCanvas) xy(p vg.Point) (x, y float64) { return p.X.Points(), c.height - p.Y.Points() }

func (c *pdfCanvas) SetLineWidth(w vg.Length) {
	c.stroke[len(c.stroke)-1] = w > 0
	c.Fpdf.SetLineWidth(max(0, w.Points()))
}

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	var points []float64
	for _, length := range pattern {
		points = append(points, length.Points())
	}
	c.SetDashPattern(points, offset.Points())
}

func (c *pdfCanvas) SetColor(colour color.Color) {
	own := inkOf(colour)
	r := int(own.R)
	g := int(own.G)
	b := int(own.B)
	c.SetFillColor(r, g, b)
	c.SetDrawColor(r, g, b)
	c.SetTextColor(r, g, b)
	c.SetAlpha(float64(own.A)/255, "Normal")
}

func degrees(radians float64) float64 { return radians * 180 / math.Pi }

func (c *pdfCanvas) Rotate(radians float64) { c.TransformRotate(degrees(radians), 0, c.height) }

func (c *pdfCanvas) Translate(by vg.Point) { c.TransformTranslate(by.X.Points(), -by.Y.Points()) }

func (c *pdfCanvas) Scale(x, y float64) { c.TransformScale(100*x, 100*y, 0, c.height) }

func (c *pdfCanvas) Push() {
	c.stroke = append(c.stroke, c.stroke[len(c.stroke)-1])
	c.TransformBegin()
}

func (c *pdfCanvas) Pop() {
	c.stroke = c.stroke[:len(c.stroke)-1]
	c.TransformEnd()
}

// These are fpdf's names for the ways to draw a path.
const strokeStyle, fillStyle = "D", "F"

func (c *pdfCanvas) Stroke(path vg.Path) {
	if c.stroke[len(c.stroke)-1] {
		c.draw(path, strokeStyle)
	}
}

func (c *pdfCanvas) Fill(path vg.Path) { c.draw(path, fillStyle) }

func (c *pdfCanvas) draw(path vg.Path, style string) {
	for _, part := range path {
		x, y := c.xy(part.Pos)
		switch part.Type {
		case vg.MoveComp:
			c.MoveTo(x, y)
		case vg.LineComp:
			c.LineTo(x, y)
		case vg.ArcComp:
			radius := part.Radius.Points()
			c.ArcTo(x, y, radius, radius, 0, degrees(part.Start), degrees(part.Start+part.Angle))
		case vg.CloseComp:
			c.ClosePath()
		default:
			c.SetErrorf("no figure has curves")
		}
	}
	c.DrawPath(style)
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	x, y := c.xy(at)
	encoded := c.setFont(face.Font.Size.Points(), text)
	c.Text(x, y, encoded)
}

func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) { c.SetErrorf("no figure has images") }
