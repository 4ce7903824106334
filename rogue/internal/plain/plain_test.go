package plain

import (
	"math"
	"testing"
)

var square = []interval{{Min: -1, Max: 1}, {Min: -1, Max: 1}}

func TestMinimizeFindsTheDeeperOfTwoDipsAndStopsAtAWall(t *testing.T) {
	got := minimize(square, func(p []float64) float64 {
		return min(math.Abs(p[0]), math.Abs(p[0]-0.8)-0.1) - p[1]
	})
	if math.Abs(got[0]-0.8) > 1e-3 || math.Abs(got[1]-1) > 1e-3 {
		t.Errorf("the least is at %v, want (0.8, 1)", got)
	}
}

func TestMaximizeKeepsToTheConstraint(t *testing.T) {
	got := maximize(square, []float64{0, 0}, []float64{1, 1}, func(p []float64) (float64, float64) {
		return p[0] + p[1], p[0]*p[0] + p[1]*p[1] - 1
	})
	if math.Abs(got-math.Sqrt2) > 1e-4 {
		t.Errorf("x + y reaches %v on the unit disc", got)
	}
}
