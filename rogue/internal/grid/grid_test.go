package grid

import (
	"reflect"
	"testing"

	"cobrah/rogue/internal/problem"
)

func TestStartsAreTheLowestPointsThatAreNotNeighbours(t *testing.T) {
	samples := Over([]problem.Interval{{Min: 0, Max: 5}, problem.Exactly(7)}, 6)
	for i, value := range []float64{2, 1, 3, 1, 5, 4} {
		samples[i].Value = value
	}
	got := BestApart(Ranked(samples), 3)
	if want := [][]float64{{1, 7}, {5, 7}}; !reflect.DeepEqual(got, want) {
		t.Errorf("the starts are %v, want %v", got, want)
	}
}
