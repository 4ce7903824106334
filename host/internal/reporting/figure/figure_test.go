package figure

import (
	"bytes"
	"encoding/xml"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"
)

func tickLabels(ticks []plot.Tick) string {
	var labels []string
	for _, tick := range ticks {
		labels = append(labels, tick.Label)
	}
	return strings.Join(labels, " ")
}

func TestTicksAreRound(t *testing.T) {
	for want, got := range map[string][]plot.Tick{
		"0.0 0.2 0.4 0.6 0.8 1.0": roundTicks{}.Ticks(-0.05, 1.1),
		"1 2 3":                   roundTicks{whole: true}.Ticks(1, 3),
		"0 50 100":                roundTicks{mostSteps: 4}.Ticks(0, 100),
		"0.1 1 10 100 1k":         decades{}.Ticks(0.05, 2000),
		"1 100 10k 1M":            decades{}.Ticks(0.5, 2e7),
	} {
		if tickLabels(got) != want {
			t.Errorf("%q, want %q", tickLabels(got), want)
		}
	}
}

func TestASweepsAxisSpreadsItsValues(t *testing.T) {
	for _, c := range []struct {
		values, note string
		places       []float64
	}{
		{"1 2 3", "", []float64{1, 2, 3}},
		{"0.01 1 100", " (log scale)", []float64{0.01, 1, 100}},
		{"100 0 0.1", " (evenly spaced)", []float64{2, 0, 1}},
		{"theory 5 auto", "", []float64{0, 1, 2}},
	} {
		axis := chooseAxis(strings.Fields(c.values))
		if axis.note != c.note || !slices.Equal(axis.places, c.places) || tickLabels(axis.ticks.Ticks(0, 1)) != c.values {
			t.Errorf("%s: %+v", c.values, axis)
		}
	}
}

func TestALongLabelLosesItsMiddle(t *testing.T) {
	got := shorten("start"+strings.Repeat("x", 500)+"end", textSize, 100)
	if !strings.HasPrefix(got, "start") || !strings.HasSuffix(got, "end") || lettering(textSize).Width(got) > 100 {
		t.Error(got)
	}
	if got := shorten("fits", textSize, 100); got != "fits" {
		t.Error(got)
	}
}

func TestSeventyStylesDiffer(t *testing.T) {
	seen := map[string]bool{}
	for i := range 70 {
		seen[StyleOf(i).Colour()+StyleOf(i).Dashes()] = true
	}
	if len(seen) != 70 {
		t.Errorf("only %d differ", len(seen))
	}
}

func TestBinsKeepEveryCount(t *testing.T) {
	bins := Histogram{Counts: slices.Repeat([]int{3}, 101), First: 1, Last: 100}.bins()
	total := 0.0
	for _, bin := range bins {
		total += bin.Weight
	}
	if total != 300 || len(bins) > mostBars {
		t.Errorf("%d bins hold %v", len(bins), total)
	}
}

func TestACellIsTheShareOfItsRoundsWithAPlay(t *testing.T) {
	plays := NewPlays(2, 201) // two rounds to a column, and one in the last
	for _, round := range []int{1, 3, 4, 201} {
		plays.Add(1, round)
	}
	cells, highest := plays.cells(plays.mostPlayedFirst(), 1)
	got := []float64{cells[0][0], cells[0][1], cells[0][2], cells[0][100], cells[1][0], highest}
	if want := []float64{0.5, 1, math.NaN(), 1, math.NaN(), 1}; !floats.Same(got, want) {
		t.Errorf("%v, want %v", got, want)
	}
}

func TestEveryKindOfFigureShowsItsNameAsText(t *testing.T) {
	const name = "<θ> $x$"
	nan := math.NaN()
	style := StyleOf(1)
	lines := func() []Line {
		return []Line{{Name: name, Style: style, Points: []Point{{X: 0, Y: 1, HalfWidth: nan}, {X: 1, Y: 2, HalfWidth: 0.5}}}}
	}
	summary := Summary{Name: name, Style: style, Scores: []float64{-500, nan}, Score: -500, Low: nan, High: nan}
	for kind, f := range map[string]Figure{
		"lines":      Lines(Labels{}, lines()),
		"sweep":      Sweep(Labels{}, []string{"a", "b"}, lines()),
		"dots":       Dots(Labels{}, []Dot{{Name: name, Style: style, Value: 10}}),
		"histograms": Histograms(Labels{}, []Histogram{{Name: name, Style: style, Last: 5}}),
		"overview":   Overview([]string{"a", "b"}, []Summary{summary}),
		"heat map":   HeatMap(Labels{}, name, []string{"a", "b"}, []string{"c"}, [][]float64{{1, nan}}),
		"shares":     Shares(Labels{}, []string{"a"}, []Split{{Name: name, Style: style, Percents: []float64{50}}}),
		"plays":      NewPlays(1, 1).Figure("", func(int) string { return name }),
	} {
		svg, pdf, err := f.Render()
		if err != nil {
			t.Fatalf("%s: %v", kind, err)
		}
		var parsed struct {
			Text []string `xml:"g>text"`
		}
		if err := xml.Unmarshal(svg, &parsed); err != nil {
			t.Fatalf("%s: %v", kind, err)
		}
		if !strings.Contains(strings.Join(parsed.Text, "\n"), name) || bytes.Contains(svg, []byte("NaN")) {
			t.Errorf("%s:\n%s", kind, svg)
		}
		if !bytes.HasPrefix(pdf, []byte("%PDF-")) {
			t.Errorf("%s is no PDF", kind)
		}
	}
}
