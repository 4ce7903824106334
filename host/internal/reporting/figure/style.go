package figure

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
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
	colours = []uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x000000, 0x56b4e9, 0x882255, 0x999933, 0x332288}
	dashes  = [][]vg.Length{nil, {6, 2}, {1.5, 1.5}, {6, 2, 1.5, 2}, {3, 3}, {10, 3}, {6, 2, 1.5, 2, 1.5, 2}}
)

// StyleOf returns the style of the i-th policy. The first seventy all differ.
func StyleOf(i int) Style {
	rgb := colours[i%len(colours)]
	return Style{color.NRGBA{uint8(rgb >> 16), uint8(rgb >> 8), uint8(rgb), 255}, dashes[i%len(dashes)]}
}

// Reference is the style of a line that is no policy's.
func Reference() Style { return Style{colour: color.NRGBA{150, 150, 150, 255}} }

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

func (s Style) faint(alpha uint8) color.NRGBA {
	s.colour.A = alpha
	return s.colour
}

// lettering takes text as it is: plot's other handler would read it as LaTeX.
func lettering(size vg.Length) text.Style {
	return text.Style{
		Color: color.Black, Handler: text.Plain{Fonts: font.DefaultCache},
		Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
	}
}

// shorten cuts the middle out of a label that is wider than room.
func shorten(label string, size, room vg.Length) string {
	letters, style := []rune(label), lettering(size)
	for keep := min(len(letters)/2, 60); style.Width(label) > room && keep > 0; keep-- {
		label = string(letters[:keep]) + "…" + string(letters[len(letters)-keep+1:])
	}
	return label
}

// Labels are the words on a figure.
type Labels struct{ Title, X, Y string }

func newPlot(labels Labels, size vg.Length) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.Title.Text, p.Title.Padding = shorten(labels.Title, size+1, width-20), 4
	p.X.Label.Text, p.Y.Label.Text = labels.X, labels.Y
	p.Title.TextStyle.Font = lettering(size + 1).Font
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font = lettering(size).Font, lettering(size-1).Font
		axis.Label.Padding, axis.Padding, axis.Tick.Length, axis.Tick.Marker = 3, 2, 4, roundTicks{}
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = nil, color.Gray{210}
	p.Add(grid)
	return p
}

// roundTicks marks multiples of 1, 2 or 5 times a power of ten. plot's own
// ticks are often too few to read a value from, and rarely round.
type roundTicks struct {
	whole bool
	steps float64 // the most, if not 7
}

func (r roundTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	rough := max((high-low)/cmp.Or(r.steps, 7), 1e-9*math.Abs(high))
	if r.whole {
		rough = max(1, rough)
	}
	power := math.Floor(math.Log10(rough))
	step := math.Pow(10, power)
	for _, factor := range []float64{1, 2, 5, 10} {
		if factor*step >= rough {
			step *= factor
			break
		}
	}
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	for i := math.Ceil(low / step); i*step <= high; i++ {
		ticks = append(ticks, plot.Tick{Value: i * step, Label: strconv.FormatFloat(i*step+0, 'f', decimals, 64)})
	}
	return ticks
}

// decades marks the powers of ten on a logarithmic axis, at most five of them.
type decades struct{}

func (decades) Ticks(low, high float64) (ticks []plot.Tick) {
	first, last := int(math.Ceil(math.Log10(low))), int(math.Floor(math.Log10(high)))
	for power := first; power <= last; power += 1 + (last-first)/5 {
		label := strconv.FormatFloat(math.Pow10(power), 'f', -1, 64)
		if power >= 3 && power < 12 {
			label = strconv.Itoa(int(math.Pow10(power%3))) + []string{"k", "M", "G"}[power/3-1]
		}
		ticks = append(ticks, plot.Tick{Value: math.Pow10(power), Label: label})
	}
	return ticks
}
