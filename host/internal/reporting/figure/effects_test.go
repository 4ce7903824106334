package figure

import (
	"bytes"
	"math"
	"reflect"
	"testing"
)

func TestNoBandSpansAPointWithoutAnInterval(t *testing.T) {
	points := []Point{{X: 1, HalfWidth: math.NaN()}, {X: 2}, {X: 3}, {X: 4, HalfWidth: math.NaN()}, {X: 5}}
	want := [][]Point{points[1:3], points[4:]}
	if got := runsWithIntervals(points); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestEffectsAreDrawnInEachFormat(t *testing.T) {
	nan := math.NaN()
	lines := []Line{
		{Name: "judged", Style: StyleOf(0), Points: []Point{{X: 5, Y: 0.4, HalfWidth: nan}, {X: 10, Y: 0.3, HalfWidth: 0.1}}},
		{Name: "hopeless", Style: StyleOf(1), Points: []Point{{X: 5, Y: nan, HalfWidth: nan}}},
	}
	everyone := Line{Name: "everyone, for comparison", Style: Reference(), Points: []Point{{Y: 0.1, HalfWidth: 0.05}}}
	f := Effects(Labels{}, lines, []Line{everyone})
	for name, want := range map[string]string{"a.svg": ">judged<", "a.PDF": "%PDF-", "a.png": "\x89PNG"} {
		format, known := FormatOf(name)
		data, err := f.As(format)
		if !known || err != nil || !bytes.Contains(data, []byte(want)) {
			t.Errorf("%s lacks %q, with the error %v", name, want, err)
		}
		if format == SVG && (bytes.Contains(data, []byte("NaN")) || bytes.Contains(data, []byte("hopeless"))) {
			t.Error("what has no effect is drawn")
		}
	}
}
