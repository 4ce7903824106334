package figure

import (
	"bytes"
	"encoding/base64"
	"math"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/plot/vg"
)

func TestAPathIsWrittenAsStepsWithoutThePointsOnItsWay(t *testing.T) {
	var path vg.Path
	path.Move(vg.Point{X: 1, Y: 1})
	for _, to := range []vg.Point{{X: 2, Y: 2.1}, {X: 3, Y: 3}, {X: 3, Y: 0}, {X: 3, Y: 1}} {
		path.Line(to)
	}
	path.Close()
	var out bytes.Buffer
	if err := writePathData(&out, path); err != nil || out.String() != "M10 -10l 20-20 0 30 0-10z" {
		t.Errorf("%s, %v", &out, err)
	}
}

func TestAThinnedLinePassesNearEveryPoint(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	line := []r2.Vec{{}}
	for range 400 {
		line = append(line, r2.Add(line[len(line)-1], r2.Vec{X: 1, Y: 0.2 * random.NormFloat64()}))
	}
	kept := corners([]r2.Vec{{}}, line)
	if len(kept) > len(line)/2 {
		t.Errorf("%d points are kept", len(kept))
	}
	for _, point := range line {
		nearest := math.Inf(1)
		for i := range kept[1:] {
			nearest = min(nearest, distanceToSegment(point, kept[i], kept[i+1]))
		}
		if nearest > tolerance {
			t.Errorf("%v is %v away", point, nearest)
		}
	}
}

func svgOf(t *testing.T, lines ...Line) string {
	for i := range lines {
		lines[i].Points = []Point{{X: 0, Y: 1}, {X: 1, Y: float64(i)}}
	}
	svg, _, err := Lines(Labels{}, lines).Render()
	if err != nil {
		t.Fatal(err)
	}
	return string(svg)
}

func TestAnSVGHoldsItsLetters(t *testing.T) {
	svg := svgOf(t, Line{Name: "θé"})
	encoded := regexp.MustCompile(`base64,(.*?)\)`).FindStringSubmatch(svg)[1]
	program, _ := base64.StdEncoding.DecodeString(encoded)
	embedded, err := sfnt.Parse(program)
	if err != nil {
		t.Fatal(err)
	}
	for letter, wanted := range map[rune]bool{'θ': true, 'é': true, '1': true, 'Ж': false} {
		if glyph, _ := embedded.GlyphIndex(nil, letter); (glyph != 0) != wanted {
			t.Errorf("%c has the glyph %d", letter, glyph)
		}
	}
	if inline := WithoutFont([]byte(svg)); strings.Contains(inline, "base64") || !strings.Contains(inline, ">θé<") {
		t.Error(inline)
	}
}

func TestAMutedLineHasItsPolicysTagAndNoName(t *testing.T) {
	svg := svgOf(t, Line{Name: "first", Style: PolicyStyle(0)}, Line{Name: "second", Style: PolicyStyle(1).Muted()})
	for part, wanted := range map[string]bool{
		`stroke="#0072b2" data-policy="1"`: true,
		`stroke="#b9b9b9" data-policy="2"`: true,
		">first<":                          true,
		">1 more<":                         true,
		">second<":                         false,
	} {
		if strings.Contains(svg, part) != wanted {
			t.Errorf("%s should be there: %v", part, wanted)
		}
	}
}
